const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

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
    forbid('model-is-the-base', { path: '^core/model/' }, { pathNot: '^core/model/|node_modules' }),
    forbid(
      'verify-shares-nothing-with-solvers',
      { path: '^core/(verify|simulate)/' },
      { pathNot: '^core/(model|library|verify|simulate)/' },
    ),
    forbid('main-does-not-draw', { path: '^main/' }, { path: '^(renderer|preload)/' }),
    forbid('renderer-never-synthesises', { path: '^renderer/' }, { path: '^core/(?!model/)' }),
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
