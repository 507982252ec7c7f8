import * as electron from 'electron';
import { runDesktop } from './app.ts';

runDesktop(electron, process.argv);
