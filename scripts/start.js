import { installAndBuild } from './setup.js';

installAndBuild();
// npm runs scripts in the package's folder, but paths are meant from where it was called.
process.chdir(process.env.INIT_CWD ?? '.');
await import('../bin/planform.js');
