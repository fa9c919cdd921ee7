// Formats that we know of and do not read, and the way to convert each.

export interface Foreign {
  /** Follows "It is". */
  readonly what: string;
  readonly advice: string;
  /** Tried on the first bytes, as Latin-1. */
  readonly start?: RegExp;
  readonly name?: RegExp;
  /** The extensions of the header that lies beside its file of samples. */
  readonly beside?: readonly string[];
  /** Tried on the paths in a zip file, or on a folder's. */
  readonly holds?: RegExp;
}

const throughMne = (reader: string): string =>
  `Export it as EDF, or open it with MNE (mne.io.${reader}) and save it as FIF.`;
const AS_EDF = 'Export it as EDF from the program that recorded it.';
const AS_CSV = 'Save its sheet as CSV.';

/* eslint-disable no-control-regex -- these are signatures of binary files */
export const FOREIGN: readonly Foreign[] = [
  {
    what: 'a Git LFS or git-annex pointer, and not the file itself',
    advice: 'Fetch the file with "git lfs pull" or "datalad get".',
    start: /^version https:\/\/git-lfs|^(\.\.\/)*(\.git|)\/annex\/objects\//,
  },
  { what: 'a web page', advice: 'Download the file itself, not its page.', start: /^\s*<(!doctype html|html)/i },
  { what: 'an Excel workbook', advice: AS_CSV, name: /\.xls[xmb]?$/i, holds: /^xl\/(workbook\.|worksheets\/)/ },
  { what: 'an OpenDocument file', advice: AS_CSV, name: /\.ods$/i, holds: /^META-INF\/manifest\.xml$/ },
  { what: 'an Office document', advice: 'It holds no EEG.', holds: /^\[Content_Types\]\.xml$/ },
  { what: 'an ANT Neuro recording', advice: throughMne('read_raw_ant'), start: /^(RIFF|RF64)[^]{4,8}CNT / },
  { what: 'a Neuroscan recording', advice: throughMne('read_raw_cnt'), start: /^Version \d\.\d\0/ },
  {
    what: 'a Neuroscan or ANT Neuro recording',
    advice: throughMne('read_raw_cnt or read_raw_ant'),
    name: /\.cnt$/i,
  },
  {
    what: 'an EGI recording',
    advice: throughMne('read_raw_egi'),
    // The version, 2 to 7, and then the year.
    start: /^\0\0\0[\x02-\x07]\x07[\xb2-\xff]\0[\x01-\x0c]/,
    name: /\.(mff|egi)$|^signal\d\.bin$/i,
    holds: /\.mff\/|(^|\/)signal1\.bin$/i,
  },
  {
    what: 'a Curry recording',
    advice: throughMne('read_raw_curry'),
    name: /\.(cdt|dap|dp[ao]|rs3|ce[fo])$/i,
    beside: ['.dap', '.rs3'],
  },
  {
    what: 'a Nihon Kohden recording',
    advice: throughMne('read_raw_nihon'),
    start: /^(EEG-[12][12]00|QI-403A|DAE-2100)/,
    name: /\.(21e|pnt)$/i,
    beside: ['.21e', '.pnt'],
  },
  {
    what: 'a Persyst recording',
    advice: throughMne('read_raw_persyst'),
    start: /^\s*\[FileInfo\]/,
    name: /\.lay$/i,
    beside: ['.lay'],
  },
  { what: 'a Nicolet recording', advice: throughMne('read_raw_nicolet'), name: /\.head$/i, beside: ['.head'] },
  { what: 'a Nicolet recording', advice: AS_EDF, name: /\.e$/i },
  { what: 'a Micromed recording', advice: AS_EDF, start: /^\* MICROMED/, name: /\.trc$/i },
  { what: 'a Neuroelectrics recording', advice: throughMne('read_raw_nedf'), name: /\.nedf$/i },
  { what: 'an eXimia recording', advice: throughMne('read_raw_eximia'), name: /\.nxe$/i },
  { what: 'an OpenViBE stream', advice: 'Play it into the GDF or CSV File Writer box.', name: /\.ov$/i },
  { what: 'a Muse protocol buffer', advice: 'Record it as CSV instead.', name: /\.muse$/i },
  { what: 'an HDF5 file', advice: 'Save its EEG as a MAT file or as .npz.', start: /^\x89HDF/ },
  {
    what: 'a Python pickle, which is never loaded',
    advice: 'Save its EEG with numpy.savez.',
    name: /\.(pkl|pickle)$/i,
  },
  { what: 'a Parquet table', advice: 'Save it as CSV.', start: /^PAR1/ },
  { what: 'an Excel workbook or another Office document', advice: AS_CSV, start: /^\xd0\xcf\x11\xe0/ },
  {
    what: 'an archive of a kind that is not read (tar, 7z, RAR, bzip2, xz, or one within another)',
    advice: 'Unpack it first.',
    start: /^([^]{257}ustar|7z\xbc\xaf|Rar!|BZh\d1AY|\xfd7zXZ|PK\x03\x04|\x1f\x8b\x08)/,
  },
];
