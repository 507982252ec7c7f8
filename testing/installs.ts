// `npm run test:installs`: installs the last commit outside the checkout, in each way and on each Node, and uses it.
// `-- pack`, `-- git` or `-- global` tries only that way.
import { strict as assert } from 'node:assert';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { USERS_NODE, table } from '../bench/support.ts';
import { ROOT } from '../main/service/paths.ts';

/** Imported first, it makes any attempt to reach the network fail. */
const OFFLINE = `data:text/javascript,${encodeURIComponent(
  "import net from 'node:net'; net.Socket.prototype.connect = () => { throw new Error('offline'); };",
)}`.replaceAll("'", '%27');

const SCRIPT = `import { applyEdit, explore, inputsFrom, synthesise, verify } from 'planform';
const inputs = inputsFrom({ name: 'mac.c', text: 'int mac(int a, int b, int c) { return a * b + c; }' });
const { design } = await synthesise(inputs);
const locked: boolean = applyEdit(design, { kind: 'lock', ids: ['mul0'], locked: true }).design.placement.modules.some((one) => one.locked);
console.log(locked, verify(design).length, (await explore(inputs, 3)).designs.length);
// @ts-expect-error The types are real ones.
inputs.settings.constraints.stepz;
`;

const scratch = mkdtempSync(join(tmpdir(), 'planform-install é '));
const npm = process.env.npm_execpath;

/** A user's shell, in which `node` is the given one and nothing of the checkout is found. */
function shellWith(node, cwd) {
  const folders = process.env.PATH.split(delimiter).filter(
    (folder) => !folder.includes('node_modules'),
  );
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|command|config_local)/.test(name),
  );
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [dirname(node), ...folders].join(delimiter),
    PLANFORM_HOME: join(cwd, 'home'),
  };
  const offline = { ...env, NODE_OPTIONS: `--import=${OFFLINE}` };
  return {
    online: (...args) => execFileSync(node, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' }),
    offline: (...args) =>
      execFileSync(node, args, { cwd, env: offline, encoding: 'utf8', stdio: 'pipe' }),
    start: (...args) =>
      spawn(node, args, { cwd, env: offline, stdio: ['ignore', 'pipe', 'ignore'] }),
  };
}

async function tryInstall(node, { from, isGlobal }, cwd) {
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  const { online, offline, start } = shellWith(node, cwd);
  const prefix = join(cwd, 'prefix');
  online(npm, 'install', from, ...(isGlobal ? ['--global', '--prefix', prefix] : []));
  const modules = join(isGlobal ? join(prefix, 'lib') : cwd, 'node_modules');
  const planform = join(isGlobal ? join(prefix, 'bin') : join(modules, '.bin'), 'planform');
  const example = join(modules, 'planform', 'resources', 'examples', 'fir.c');
  const all = [
    '--scheduler',
    'exact',
    '--out',
    'fir',
    '--format',
    'verilog,png',
    '--project',
    'fir.planform',
  ];
  const report = offline(planform, 'synth', example, '--units', 'add=2,mul=1', ...all, '--json');
  assert.equal(offline(planform, 'report', 'fir.planform', '--json'), report);
  assert(['fir.v', 'fir.png'].every((file) => existsSync(join(cwd, 'fir', file))));

  const host = start(planform, 'open', '--browser');
  try {
    const url = String(await once(host.stdout, 'data'))
      .replace(/^.* /, '')
      .trim();
    const [, script] = /src="(.*?)"/.exec(await (await fetch(url)).text());
    assert((await fetch(new URL(script, url))).ok);
  } finally {
    host.kill();
  }
}

function tryLibrary(node, cwd) {
  const { online } = shellWith(node, cwd);
  writeFileSync(join(cwd, 'script.ts'), SCRIPT);
  const strictly = [
    '--strict',
    '--noEmit',
    '--module',
    'nodenext',
    '--target',
    'es2024',
    '--ignoreConfig',
  ];
  online(join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc'), ...strictly, 'script.ts');
  assert.equal(shellWith(process.execPath, cwd).offline('script.ts'), 'true 0 3\n');
}

const WAYS = ['pack', 'git', 'global'];
const ways = process.argv.length > 2 ? process.argv.slice(2) : WAYS;

try {
  assert(
    ways.every((way) => WAYS.includes(way)),
    `choose from ${WAYS.join(', ')}`,
  );
  const clone = join(scratch, 'clone');
  execFileSync('git', ['clone', '--quiet', ROOT, clone]);
  const inClone = shellWith(USERS_NODE, clone).online;
  inClone(npm, 'ci');
  const packed = join(clone, inClone(npm, 'pack', '--silent').trim().split('\n').at(-1));
  const row = table('Node', 'From', 'Result');
  for (const [index, node] of [...new Set([USERS_NODE, process.execPath])].entries())
    for (const way of ways) {
      const cwd = join(scratch, `${way} ${index}`);
      const from = way === 'git' ? `git+${pathToFileURL(ROOT)}` : packed;
      const isGlobal = way === 'global';
      await tryInstall(node, { from, isGlobal }, cwd);
      // A global package cannot be imported.
      if (!isGlobal) tryLibrary(node, cwd);
      row(
        String(execFileSync(node, ['--version'])).trim(),
        way,
        `synthesises, saves, serves the window${isGlobal ? '' : ', runs a script'}`,
      );
    }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
