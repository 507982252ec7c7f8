import type { Database } from 'better-sqlite3';

/** "PLNF", in the header of every project. */
export const APPLICATION_ID = 0x504c4e46;

/** Entry n takes a file from format n to n + 1. Released entries never change; `docs/project-file.md` describes the result. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE sources (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    text TEXT NOT NULL,
    includes TEXT
  ) STRICT;

  CREATE TABLE libraries (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    definition TEXT NOT NULL
  ) STRICT;

  CREATE TABLE constraints (
    id INTEGER PRIMARY KEY,
    top TEXT,
    width INTEGER,
    defines TEXT,
    trips TEXT,
    odds TEXT,
    rewrites TEXT,
    units TEXT,
    steps INTEGER,
    clock_ns REAL,
    multicycle INTEGER,
    ii INTEGER,
    flush_rate REAL,
    controller TEXT,
    max_area_um2 REAL,
    aspect REAL,
    max_temp_c REAL,
    bus TEXT,
    method TEXT NOT NULL,
    heat TEXT NOT NULL
  ) STRICT;

  CREATE TABLE designs (
    id INTEGER PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources,
    library_id INTEGER REFERENCES libraries,
    constraints_id INTEGER NOT NULL REFERENCES constraints,
    power_overrides TEXT NOT NULL,
    steps INTEGER,
    blocks TEXT,
    loads TEXT,
    behaviour TEXT,
    netlist TEXT,
    target_clock_ns REAL,
    growth TEXT,
    bus TEXT,
    block_plan TEXT,
    CHECK ((behaviour IS NULL) <> (block_plan IS NULL))
  ) STRICT;

  CREATE TABLE operations (
    design_id INTEGER NOT NULL REFERENCES designs,
    name TEXT NOT NULL,
    step INTEGER NOT NULL,
    cycles INTEGER NOT NULL,
    unit TEXT NOT NULL,
    swapped INTEGER NOT NULL,
    guard TEXT,
    UNIQUE (design_id, name)
  ) STRICT;

  CREATE TABLE stays (
    design_id INTEGER NOT NULL REFERENCES designs,
    value TEXT NOT NULL,
    register TEXT NOT NULL,
    from_step INTEGER NOT NULL,
    to_step INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE floorplans (
    id INTEGER PRIMARY KEY,
    design_id INTEGER NOT NULL REFERENCES designs,
    alternative INTEGER NOT NULL,
    width_um REAL NOT NULL,
    height_um REAL NOT NULL,
    locked INTEGER NOT NULL,
    keep_outs TEXT,
    UNIQUE (design_id, alternative)
  ) STRICT;

  CREATE TABLE modules (
    floorplan_id INTEGER NOT NULL REFERENCES floorplans,
    name TEXT NOT NULL,
    x_um REAL NOT NULL,
    y_um REAL NOT NULL,
    width_um REAL NOT NULL,
    height_um REAL NOT NULL,
    halo_um REAL NOT NULL,
    locked INTEGER NOT NULL,
    UNIQUE (floorplan_id, name)
  ) STRICT;

  CREATE TABLE pins (
    floorplan_id INTEGER NOT NULL REFERENCES floorplans,
    port TEXT NOT NULL,
    x_um REAL NOT NULL,
    y_um REAL NOT NULL,
    UNIQUE (floorplan_id, port)
  ) STRICT;

  CREATE TABLE commits (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    parent_id INTEGER REFERENCES commits,
    time TEXT NOT NULL,
    design_id INTEGER NOT NULL REFERENCES designs
  ) STRICT;

  CREATE TABLE explorations (
    id INTEGER PRIMARY KEY,
    source_id INTEGER NOT NULL REFERENCES sources,
    library_id INTEGER NOT NULL REFERENCES libraries,
    constraints_id INTEGER NOT NULL REFERENCES constraints,
    count INTEGER NOT NULL
  ) STRICT;

  CREATE TABLE explored (
    exploration_id INTEGER NOT NULL REFERENCES explorations,
    number INTEGER NOT NULL,
    area_um2 REAL NOT NULL,
    latency_ns REAL NOT NULL,
    interval_ns REAL NOT NULL,
    power_w REAL NOT NULL,
    peak_c REAL NOT NULL,
    details TEXT NOT NULL,
    UNIQUE (exploration_id, number)
  ) STRICT;

  CREATE TABLE project (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    source_id INTEGER NOT NULL REFERENCES sources,
    library_id INTEGER NOT NULL REFERENCES libraries,
    constraints_id INTEGER NOT NULL REFERENCES constraints,
    design_id INTEGER REFERENCES designs,
    head_id INTEGER REFERENCES commits,
    stimulus TEXT NOT NULL,
    exploration_id INTEGER REFERENCES explorations
  ) STRICT;
  `,
  `
  ALTER TABLE constraints ADD COLUMN timing TEXT;
  ALTER TABLE constraints ADD COLUMN control TEXT;
  ALTER TABLE constraints ADD COLUMN hierarchy TEXT;
  ALTER TABLE constraints ADD COLUMN system TEXT;
  ALTER TABLE designs ADD COLUMN reuse TEXT;
  `,
  // Earlier formats do not say which modules the designer placed, so any of them may have been.
  `
  ALTER TABLE floorplans ADD COLUMN before_drop TEXT;
  ALTER TABLE modules ADD COLUMN by_hand INTEGER NOT NULL DEFAULT 0;
  ALTER TABLE pins ADD COLUMN by_hand INTEGER NOT NULL DEFAULT 0;
  UPDATE modules SET by_hand = 1 WHERE floorplan_id IN (
    SELECT floorplans.id FROM floorplans JOIN designs ON designs.id = design_id
    WHERE alternative = 0 AND behaviour IS NOT NULL
  );

  ALTER TABLE modules ADD COLUMN island INTEGER;
  ALTER TABLE operations ADD COLUMN island INTEGER;

  CREATE TABLE clusters (
    id INTEGER PRIMARY KEY,
    design_id INTEGER NOT NULL REFERENCES designs,
    parent_id INTEGER REFERENCES clusters,
    island INTEGER
  ) STRICT;

  CREATE TABLE transfers (
    design_id INTEGER NOT NULL REFERENCES designs,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    step INTEGER NOT NULL,
    link TEXT NOT NULL,
    from_island INTEGER NOT NULL,
    to_island INTEGER NOT NULL,
    UNIQUE (design_id, name)
  ) STRICT;
  `,
];

export const FORMAT_VERSION = MIGRATIONS.length;

/** Brings an empty or older database to the present format. */
export function migrate(database: Database, migrations = MIGRATIONS): void {
  const version = database.pragma('user_version', { simple: true }) as number;
  database.transaction(() => {
    for (const migration of migrations.slice(version)) database.exec(migration);
    database.pragma(`application_id = ${APPLICATION_ID}`);
    database.pragma(`user_version = ${migrations.length}`);
  })();
}
