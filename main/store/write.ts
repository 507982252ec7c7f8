import type { Database, Statement } from 'better-sqlite3';
import type { IslandTree } from '../../core/model/behaviour/behaviour.ts';
import { type Design, isBlockPlan } from '../../core/model/design/design.ts';
import { islandTransfersOf, islandsOf } from '../../core/model/design/islands.ts';
import type { Project, Revision } from '../../core/model/design/project.ts';
import type { Library } from '../../core/model/library/library.ts';
import type { Placement } from '../../core/model/physical/placement.ts';
import type { Exploration } from '../../core/model/results/exploration.ts';
import type { Inputs } from '../../core/model/settings/settings.ts';

type Row = Readonly<Record<string, string | number | null | undefined>>;

/** Writes a project into empty tables. Table and column names are ours; users' text is only ever bound. */
export class ProjectWriter {
  private readonly database: Database;
  private readonly statements = new Map<string, Statement>();
  private readonly sharedRows = new Map<string, number>();

  constructor(database: Database) {
    this.database = database;
  }

  write(project: Project): void {
    const { current, commits, head } = project;
    for (const { id, name, parent, time, revision } of commits) {
      this.insert('commits', {
        id,
        name,
        parent_id: parent,
        time,
        design_id: this.design(revision),
      });
    }
    this.insert('project', {
      id: 1,
      ...this.inputs(project),
      library_id: this.library(project.library),
      design_id: current && this.design(current),
      head_id: head,
      stimulus: JSON.stringify(project.stimulus),
      exploration_id: project.exploration && this.exploration(project.exploration),
    });
  }

  private exploration(exploration: Exploration): number {
    const { library, count, designs } = exploration;
    const exploration_id = this.insert('explorations', {
      ...this.inputs(exploration),
      library_id: this.library(library),
      count,
    });
    for (const { number, areaUm2, latencyNs, intervalNs, powerW, peakC, ...details } of designs) {
      this.insert('explored', {
        exploration_id,
        number,
        area_um2: areaUm2,
        latency_ns: latencyNs,
        interval_ns: intervalNs,
        power_w: powerW,
        peak_c: peakC,
        details: JSON.stringify(details),
      });
    }
    return exploration_id;
  }

  private inputs({ source, settings }: Omit<Inputs, 'library'>): Row {
    const { reading, constraints, method, heat } = settings;
    const { controllerStages, controllerBlocks, acrossBranches, repartition } = constraints;
    const { memories, memoryGroups, periodNs, supplyV, lockstep, selfLoops, samples } = constraints;
    return {
      source_id: this.share('sources', {
        name: source.name,
        text: source.text,
        includes: source.includes && JSON.stringify(source.includes),
      }),
      constraints_id: this.share('constraints', {
        top: reading.top,
        width: reading.width,
        defines: reading.defines && JSON.stringify(reading.defines),
        trips: reading.trips && JSON.stringify(reading.trips),
        odds: reading.odds && JSON.stringify(reading.odds),
        rewrites: reading.rewrites && JSON.stringify(reading.rewrites),
        timing: reading.timing && JSON.stringify(reading.timing),
        control: JSON.stringify({
          controllerStages,
          controllerBlocks,
          acrossBranches,
          repartition,
        }),
        hierarchy: JSON.stringify({ modules: reading.modules, equivalents: reading.equivalents }),
        system: JSON.stringify({
          memories,
          memoryGroups,
          periodNs,
          supplyV,
          lockstep,
          selfLoops,
          samples,
          islands: constraints.islands,
        }),
        units: constraints.units && JSON.stringify(constraints.units),
        steps: constraints.steps,
        clock_ns: constraints.clockNs,
        multicycle: constraints.multicycle === undefined ? null : Number(constraints.multicycle),
        ii: constraints.ii,
        flush_rate: constraints.flushRate,
        controller: constraints.controller,
        max_area_um2: constraints.maxAreaUm2,
        aspect: constraints.aspect,
        max_temp_c: constraints.maxTempC,
        bus: constraints.bus && JSON.stringify(constraints.bus),
        method: JSON.stringify(method),
        heat: JSON.stringify(heat),
      }),
    };
  }

  private library(library: Library): number {
    return this.share('libraries', { name: library.name, definition: JSON.stringify(library) });
  }

  private design({ source, settings, design }: Revision): number {
    const physical = {
      ...this.inputs({ source, settings }),
      power_overrides: JSON.stringify(design.powerOverridesW),
    };
    if (!isBlockPlan(design)) return this.scheduled(design, physical);
    const { name, wires, nets, moulds, trace, config, materials } = design;
    const design_id = this.insert('designs', {
      ...physical,
      block_plan: JSON.stringify({ name, wires, nets, moulds, trace, config, materials }),
    });
    this.floorplan(design.placement, { design_id, alternative: 0 });
    return design_id;
  }

  private scheduled(design: Design, physical: Row): number {
    const { library, schedule, behaviour, netlist } = design;
    const design_id = this.insert('designs', {
      ...physical,
      library_id: this.library(library),
      steps: schedule.steps,
      blocks: JSON.stringify(schedule.blocks),
      loads: JSON.stringify(schedule.loads),
      behaviour: JSON.stringify(behaviour),
      netlist: JSON.stringify(netlist),
      bus: design.bus && JSON.stringify(design.bus),
      reuse: design.reuse && JSON.stringify(design.reuse),
      target_clock_ns: design.targetClockNs,
      growth: JSON.stringify(design.growth),
    });
    const islands = new Map(
      islandsOf(design).flatMap(({ members }, island) => members.map((id) => [id, island])),
    );
    for (const { id, step, cycles, unit, swapped, when } of schedule.operations) {
      this.insert('operations', {
        design_id,
        name: id,
        step,
        cycles,
        unit,
        swapped: Number(swapped),
        guard: when && JSON.stringify(when),
        island: islands.get(unit),
      });
    }
    for (const { value, register, from, to } of schedule.stays) {
      this.insert('stays', { design_id, value, register, from_step: from, to_step: to });
    }
    [design.placement, ...design.alternatives].forEach((placement, alternative) =>
      this.floorplan(placement, { design_id, alternative }, islands),
    );
    if (behaviour.partition) this.cluster(behaviour.partition.tree, design_id);
    for (const { id, value, step, link, from, to } of islandTransfersOf(design))
      this.insert('transfers', {
        design_id,
        name: id,
        value,
        step,
        link,
        from_island: from,
        to_island: to,
      });
    return design_id;
  }

  private cluster(node: IslandTree, design_id: number, parent_id?: number): void {
    const isLeaf = typeof node === 'number';
    const id = this.insert('clusters', { design_id, parent_id, island: isLeaf ? node : null });
    if (!isLeaf) for (const child of node) this.cluster(child, design_id, id);
  }

  private floorplan(placement: Placement, owner: Row, islands?: ReadonlyMap<string, number>): void {
    const { die, dieLocked, modules, pins, keepOuts, beforeDrop } = placement;
    const floorplan_id = this.insert('floorplans', {
      ...owner,
      width_um: die.widthUm,
      height_um: die.heightUm,
      locked: Number(dieLocked),
      keep_outs: keepOuts && JSON.stringify(keepOuts),
      before_drop: beforeDrop && JSON.stringify(beforeDrop),
    });
    for (const { id, xUm, yUm, widthUm, heightUm, haloUm, locked, byHand } of modules) {
      this.insert('modules', {
        floorplan_id,
        name: id,
        x_um: xUm,
        y_um: yUm,
        width_um: widthUm,
        height_um: heightUm,
        halo_um: haloUm,
        locked: Number(locked),
        by_hand: byHand ? 1 : 0,
        island: islands?.get(id),
      });
    }
    for (const { port, xUm, yUm, byHand } of pins)
      this.insert('pins', { floorplan_id, port, x_um: xUm, y_um: yUm, by_hand: byHand ? 1 : 0 });
  }

  /** Equal rows are stored once. */
  private share(table: string, row: Row): number {
    const key = JSON.stringify([table, row]);
    const id = this.sharedRows.get(key) ?? this.insert(table, row);
    this.sharedRows.set(key, id);
    return id;
  }

  private insert(table: string, row: Row): number {
    const columns = Object.keys(row);
    const sql = `INSERT INTO ${table} (${columns.join()}) VALUES (${columns.map(() => '?').join()})`;
    const statement = this.statements.get(sql) ?? this.database.prepare(sql);
    this.statements.set(sql, statement);
    return Number(statement.run(Object.values(row).map((value) => value ?? null)).lastInsertRowid);
  }
}
