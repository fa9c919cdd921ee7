// FIF, as MNE saves a Raw or Epochs. It splits one of over 2 GB into files that each name the next.
import { MOST_FILES } from '../../limits';
import type { InputFile, RawSignal, ReadContext, Reader } from '../../reader';
import { BLOCKS, ROLES, TAGS } from './codes';
import { readEpochs } from './epochs';
import { readInfo, type Info } from './info';
import { readRaw } from './raw';
import { damaged, isFif, readBlocks, type Block } from './tags';

function linkedName(root: Block, role: number): string | undefined {
  const link = root.find(BLOCKS.link).find((block) => block.number(TAGS.linkRole) === role);
  if (!link) return undefined;
  // Some acquisition programs give only the part's number.
  const numbered = root.file.name.replace(/(-\d+)?(?=\.fif$)/i, `-${link.number(TAGS.linkNumber)}`);
  return link.text(TAGS.linkName)?.split(/[\\/]/).at(-1) ?? numbered;
}

function partsFrom(root: Block, info: Info): Block[] {
  const parts = [root];
  const outline = ({ rate, channels }: Info): string => JSON.stringify([rate, channels]);
  for (let name; (name = linkedName(parts.at(-1)!, ROLES.next));) {
    const next = root.file.sibling(name);
    if (!next) {
      const advice = root.file.path ? 'Put it in the same folder, under that name.' : 'Give its path, not a Buffer.';
      throw new Error(`It goes on in ${name}, which was not found. ${advice}`);
    }
    if (parts.length > MOST_FILES || parts.some(({ file }) => file.path === next.path)) {
      throw damaged('its parts lead round in a circle');
    }
    parts.push(readBlocks(next));
    if (outline(readInfo(parts.at(-1)!)) !== outline(info)) {
      throw new Error(`It goes on in ${name}, which has other channels or another rate. Save it again.`);
    }
  }
  return parts;
}

function read(file: InputFile, context: ReadContext): RawSignal {
  const root = readBlocks(file);
  const [isRaw, isEpochs] = [root.find(...BLOCKS.raw), root.find(BLOCKS.epochs)].map(({ length }) => length > 0);
  if (!isRaw && !isEpochs) {
    if (!root.children.at(-1)?.isClosed) throw damaged('it is cut off before its samples');
    const what = root.find(BLOCKS.evoked).length > 0 ? 'averages (Evoked), and no single trials' : 'no samples';
    throw new Error(`This FIF file holds ${what}. Read one that MNE saved from a Raw or from Epochs.`);
  }
  const info = readInfo(root);
  const previous = linkedName(root, ROLES.previous);
  if (previous) context.warn(`It is a later part of a split recording. For the whole, read ${previous}.`);
  return (isRaw ? readRaw : readEpochs)(partsFrom(root, info), info, context);
}

export const fif: Reader = { name: 'FIF', extensions: ['.fif'], recognises: isFif, read };
