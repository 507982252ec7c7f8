import '@fontsource-variable/inter/wght.css';
import '@fontsource-variable/jetbrains-mono/wght.css';
import { mount } from 'svelte';
import App from './App.svelte';
import { inTurn } from './actions/jobs.ts';
import { commands } from './actions/table.svelte.ts';
import { dialogs } from './state/dialogs.svelte.ts';
import { doc } from './state/document.svelte.ts';
import { focus } from './state/focus.svelte.ts';
import './theme.css';

// For the console, and for the tests that run every command.
Object.assign(window, { inside: { commands, dialogs, doc, focus, inTurn } });

mount(App, { target: document.body });
