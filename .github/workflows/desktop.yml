name: Desktop

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: sudo apt-get update && sudo apt-get install -y ghdl iverilog xvfb
      # Chromium's sandbox needs user namespaces.
      - run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: npm ci && npm run build
      # Asking for its path fetches the runtime. Without it the tests would be skipped.
      - run: node -p "require('electron')" && test -f node_modules/electron/path.txt
      - run: xvfb-run -s '-screen 0 1920x1080x24' npm run test:e2e -- --project electron

  package:
    strategy:
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - run: npm ci
      - run: npm run package
      - uses: actions/upload-artifact@v4
        with:
          name: planform-${{ matrix.os }}
          path: |
            dist/*.tar.gz
            dist/*.dmg
            dist/*.exe
          if-no-files-found: error
