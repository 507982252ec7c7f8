import type { Database } from 'better-sqlite3';
import { projectSchema } from '../../core/io/schemas/design.ts';
import type { Project } from '../../core/model/design/project.ts';

/** Nothing from a file is trusted until the project's schema has passed it. */
type Row = Record<string, unknown>;

export class ProjectReader {
  private readonly database: Database;

  constructor(database: Database) {
    this.database = database;
  }

  read(): Project {
    const project = this.one('SELECT * FROM project WHERE id = ?', 1);
    const commits = this.all('SELECT * FROM commits WHERE id > ? ORDER BY id', 0);
    return projectSchema.parse({
      commits: commits.map(({ id, name, parent_id, time, design_id }) => ({
        id,
        name,
        parent: parent_id,
        time,
        revision: this.revision(design_id),
      })),
      head: project.head_id,
      stimulus: json(project.stimulus),
      ...this.inputs(project),
      current: project.design_id === null ? null : this.revision(project.design_id),
      exploration:
        project.exploration_id === null ? null : this.exploration(project.exploration_id),
    });
  }

  private exploration(id: unknown): Row {
    const row = this.one('SELECT * FROM explorations WHERE id = ?', id);
    const designs = this.all(
      `SELECT number, area_um2 AS areaUm2, latency_ns AS latencyNs, interval_ns AS intervalNs, power_w AS powerW, peak_c AS peakC, details
       FROM explored WHERE exploration_id = ? ORDER BY number`,
      id,
    );
    return {
      ...this.inputs(row),
      count: row.count,
      designs: designs.map(({ details, ...figures }) => ({
        ...(json(details) as Row),
        ...figures,
      })),
    };
  }

  private inputs(owner: Row): { source: Row; library: unknown; settings: Row } {
    const {
      top,
      width,
      defines,
      trips,
      odds,
      rewrites,
      timing,
      control,
      hierarchy,
      system,
      multicycle,
      units,
      bus,
      method,
      heat,
      ...limits
    } = this.one(
      `SELECT top, width, defines, trips, odds, rewrites, timing, control, hierarchy, system,
         multicycle, units, bus, method, heat, steps, aspect, ii, controller, flush_rate AS flushRate,
         clock_ns AS clockNs, max_area_um2 AS maxAreaUm2, max_temp_c AS maxTempC
       FROM constraints WHERE id = ?`,
      owner.constraints_id,
    );
    const source = this.one(
      'SELECT name, text, includes FROM sources WHERE id = ?',
      owner.source_id,
    );
    return {
      source: present({ ...source, includes: json(source.includes) }),
      library:
        owner.library_id === null
          ? null
          : json(
              this.one('SELECT definition FROM libraries WHERE id = ?', owner.library_id)
                .definition,
            ),
      settings: {
        reading: present({
          top,
          width,
          defines: json(defines),
          trips: json(trips),
          odds: json(odds),
          rewrites: json(rewrites),
          timing: json(timing),
          ...(json(hierarchy) as Row | null),
        }),
        constraints: present({
          units: json(units),
          bus: json(bus),
          multicycle: multicycle === null ? null : multicycle === 1,
          ...limits,
          ...(json(control) as Row | null),
          ...(json(system) as Row | null),
        }),
        method: json(method),
        heat: json(heat),
      },
    };
  }

  private revision(id: unknown): Row {
    const row = this.one('SELECT * FROM designs WHERE id = ?', id);
    const { source, library, settings } = this.inputs(row);
    const operations = this.all(
      'SELECT name AS id, step, cycles, unit, swapped, guard FROM operations WHERE design_id = ? ORDER BY rowid',
      id,
    );
    const stays = this.all(
      'SELECT value, register, from_step AS "from", to_step AS "to" FROM stays WHERE design_id = ? ORDER BY rowid',
      id,
    );
    const floorplans = this.all(
      'SELECT * FROM floorplans WHERE design_id = ? ORDER BY alternative',
      id,
    );
    const [placement, ...alternatives] = floorplans.map((floorplan) => this.placement(floorplan));
    const physical = {
      constraints: settings.constraints,
      heat: settings.heat,
      powerOverridesW: json(row.power_overrides),
      placement,
    };
    if (row.block_plan !== null)
      return { source, settings, design: { ...(json(row.block_plan) as Row), ...physical } };
    const design = {
      ...physical,
      behaviour: json(row.behaviour),
      library,
      schedule: {
        steps: row.steps,
        blocks: json(row.blocks),
        loads: json(row.loads),
        operations: operations.map(({ swapped, guard, ...slot }) =>
          present({ ...slot, swapped: swapped === 1, when: json(guard) }),
        ),
        stays,
      },
      netlist: json(row.netlist),
      ...present({ bus: json(row.bus), reuse: json(row.reuse) }),
      alternatives,
      targetClockNs: row.target_clock_ns,
      growth: json(row.growth),
    };
    return { source, settings, design };
  }

  private placement({ id, width_um, height_um, locked, keep_outs, before_drop }: Row): Row {
    return {
      ...present({ keepOuts: json(keep_outs), beforeDrop: json(before_drop) }),
      die: { widthUm: width_um, heightUm: height_um },
      dieLocked: locked === 1,
      modules: this.all(
        `SELECT name AS id, x_um AS xUm, y_um AS yUm, width_um AS widthUm, height_um AS heightUm, halo_um AS haloUm, locked, by_hand
         FROM modules WHERE floorplan_id = ? ORDER BY rowid`,
        id,
      ).map((module) => ({ ...withHandMark(module), locked: module.locked === 1 })),
      pins: this.all(
        'SELECT port, x_um AS xUm, y_um AS yUm, by_hand FROM pins WHERE floorplan_id = ? ORDER BY rowid',
        id,
      ).map(withHandMark),
    };
  }

  private all(sql: string, id: unknown): Row[] {
    return this.database.prepare<[unknown], Row>(sql).all(id);
  }

  private one(sql: string, id: unknown): Row {
    const [row] = this.all(sql, id);
    if (!row) throw new Error('a row that it refers to is missing');
    return row;
  }
}

function json(text: unknown): unknown {
  return typeof text === 'string' ? JSON.parse(text) : null;
}

function withHandMark({ by_hand, ...row }: Row): Row {
  return by_hand === 1 ? { ...row, byHand: true } : row;
}

function present(row: Row): Row {
  return Object.fromEntries(Object.entries(row).filter(([, value]) => value !== null));
}
