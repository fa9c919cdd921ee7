// Where the pack's paths lead, and the one folder that the editor may browse.
import { homedir } from 'node:os';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';

/** What the pack reads of Node-RED's settings.js. */
export interface FileSettings {
  readonly userDir?: string;
  readonly readOnly?: boolean;
  readonly fileWorkingDirectory?: string;
  readonly bciDataFolder?: string;
  /** In megabytes. */
  readonly bciUploadLimit?: number;
}

/** File managers copy a path with quotes around it. */
export const unquoted = (path: string): string => path.replace(/^(["'])(.+)\1$/s, '$2');

const expanded = (path: string): string => unquoted(path).replace(/^~(?=$|[/\\])/, () => homedir());

export function isWithin(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way.split(sep)[0] !== '..' && !isAbsolute(way);
}

const ownFolder = ({ bciDataFolder, userDir = '' }: FileSettings): string | undefined =>
  bciDataFolder ? resolve(userDir, expanded(bciDataFolder)) : undefined;

/** Where relative paths start. */
export function workingFolder(settings: FileSettings): string {
  return resolve(settings.fileWorkingDirectory ?? ownFolder(settings) ?? '');
}

export function resolvePath(settings: FileSettings, typed: string): string {
  const path = expanded(typed);
  return isAbsolute(path) ? path : resolve(workingFolder(settings), path);
}

/** Unless it is set so, it never holds Node-RED's own settings and credentials. */
export function dataFolder(settings: FileSettings): string {
  const { fileWorkingDirectory: working, userDir = '' } = settings;
  const isApart = working && !isWithin(resolve(working), resolve(userDir));
  return ownFolder(settings) ?? resolve(isApart ? working : join(userDir, 'bci-data'));
}
