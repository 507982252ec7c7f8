import { SOURCE_EXTENSIONS } from '../behaviour/behaviour.ts';
import { PROJECT_EXTENSION } from '../design/project.ts';

/** What a design can be exported as. `verilog` includes the testbench, and the placement as JSON. */
export const EXPORT_FORMATS = [
  'verilog',
  'svg',
  'png',
  'csv',
  'html',
  'thermogram',
  'hotspot',
  'controller',
  'bookshelf',
  'course',
  'def',
] as const;
export type ExportFormat = (typeof EXPORT_FORMATS)[number];

/** A project as JSON, which a page can write by itself when it has lost its service. */
export const COPY_EXTENSION = 'planform-copy';

export const FLOORPLAN_EXTENSION = 'flp';
/** The files of problems that are to be placed: Bookshelf's, the courses' and HotFloorplan's. */
export const PROBLEM_EXTENSIONS = ['blocks', 'block', 'nets', 'pl', 'desc'];
/** The files of HotSpot's that add to a floorplan, in the order in which they can be read. */
const COMPANION_EXTENSIONS = ['materials', 'config', 'ptrace', 'p'] as const;

/** In lower case, without the dot. */
export function extensionOf(path: string): string {
  return /\.([^.\\/]*)$/.exec(path)?.[1].toLowerCase() ?? '';
}

export function isCompanion(path: string): boolean {
  return COMPANION_EXTENSIONS.some((extension) => extension === extensionOf(path));
}

/** Whatever the window can open. */
export const DOCUMENT_EXTENSIONS = [
  PROJECT_EXTENSION,
  ...SOURCE_EXTENSIONS,
  FLOORPLAN_EXTENSION,
  ...PROBLEM_EXTENSIONS,
  ...COMPANION_EXTENSIONS,
  COPY_EXTENSION,
];
