const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

/** Each folder of `core` imports only those before it. */
const LAYERS = ['model', 'verify', 'frontend', 'physical', 'schedule', 'datapath', 'flow', 'io'];

/** The layers of `docs/architecture.md`. */
export default {
  forbidden: [
    forbid('no-cycles', { path: '^(core|main)/' }, { circular: true }),
    forbid(
      'core-stands-alone',
      { path: '^core/' },
      { path: '^(main|preload|renderer)/|node_modules/(electron|svelte|pixi)' },
    ),
    forbid('core-reads-no-files', { path: '^core/' }, { dependencyTypes: ['core'] }),
    forbid('core-has-eight-folders', {}, { path: `^core/(?!(${LAYERS.join('|')})/)` }),
    ...LAYERS.map((layer, index) =>
      forbid(
        `${layer}-imports-only-layers-before-it`,
        { path: `^core/${layer}/` },
        { path: `^core/(?!(${LAYERS.slice(0, index + 1).join('|')})/)` },
      ),
    ),
    forbid('main-does-not-draw', { path: '^main/' }, { path: '^(renderer|preload)/' }),
    forbid(
      'renderer-never-synthesises',
      { path: '^renderer/' },
      { path: '^core/(?!model/|io/drawing/)' },
    ),
    forbid(
      'pages-know-only-the-api',
      { path: '^(renderer|preload)/' },
      { path: '^main/(?!service/api|desktop/bridge)' },
    ),
  ],
  options: {
    exclude: '\\.test\\.ts$',
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
  },
};
