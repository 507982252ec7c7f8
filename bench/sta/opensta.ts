// Has OpenSTA find the least clock of a circuit. Times are in the cells' own nanoseconds.
import { inScratch } from '../support.ts';
import type { Circuit } from './circuit.ts';
import { runOn } from './tools.ts';

/** Ports of the top module's instances, each as `instance.port`. */
export type Ports = readonly string[];

export interface Questions {
  /** For each step: the inputs that have no effect in it. */
  readonly idle: readonly Ports[];
  /** By their number of cycles: the outputs of multi-cycle units. */
  readonly slow: ReadonlyMap<number, Ports>;
  readonly links: Ports;
}

export interface Clocks {
  /** Over all paths, whether or not any step takes them. */
  readonly allPathsNs: number;
  /** Over the paths that some step takes. */
  readonly takenNs: number;
  /** The slowest path through a link, with no exception of any kind; 0 without links. */
  readonly transferNs: number;
}

/** So long that the path of least slack is one of a single cycle. */
const PERIOD_NS = 1000;

/**
 * For branch and bound, as Tcl: the inputs that are idle in all these steps, and then the same for each
 * half of them. No step is slower than a group that holds it, so most are never timed alone.
 */
function halved(steps: readonly Ports[]): string {
  const idle = steps.map((ports) => new Set(ports)).reduce((a, b) => a.intersection(b));
  const middle = steps.length >> 1;
  const halves = middle > 0 ? [steps.slice(0, middle), steps.slice(middle)] : [];
  return [[...idle].join(' '), ...halves.map(halved)].map((list) => `{${list}}`).join(' ');
}

/** The least clock over all paths, with no step's false paths left out. */
export function allPathsClockNs(
  circuit: Circuit,
  slow: Questions['slow'],
  liberty: string,
): number {
  return leastClocks(circuit, { idle: [[]], slow, links: [] }, liberty).allPathsNs;
}

export function leastClocks(circuit: Circuit, questions: Questions, liberty: string): Clocks {
  const { idle, slow, links } = questions;
  const pins = (ports: Ports): string => `[pins {${ports.join(' ')}}]`;
  const script = `read_liberty cells.lib
read_verilog top.v
link_design top
create_clock -name clk -period ${PERIOD_NS} [get_ports clk]
set_input_delay 0 -clock clk [get_ports *_pad* -filter "direction == input"]
set_output_delay 0 -clock clk [all_outputs]
read_spef top.spef
${[...circuit.pinsAt].map(([port, names]) => `set at(${port}) [get_pins {${names.join(' ')}}]`).join('\n')}
proc pins {ports} {
  set all {}
  foreach port $ports { if {[info exists ::at($port)]} { lappend all {*}$::at($port) } }
  return $all
}
proc period {cycles args} {
  set ends [find_timing_paths -sort_by_slack {*}$args]
  if {[llength $ends] == 0} { return 0 }
  return [expr {${PERIOD_NS} - [[lindex $ends 0] slack] * 1e9 / $cycles}]
}
proc least {} {
  return [expr {max([period 1]${[...slow].map(([cycles, ports]) => `, [period ${cycles} -through ${pins(ports)}]`).join('')})}]
}
puts "transfer ${links.length > 0 ? `[period 1 -through ${pins(links)}]` : 0}"
${[...slow].map(([cycles, ports]) => `set_multicycle_path ${cycles} -setup -through ${pins(ports)}`).join('\n')}
puts "all [least]"
set taken 0
proc search {bound idle args} {
  if {$bound <= $::taken} return
  set off [pins $idle]
  if {[llength $off] > 0} {
    set_false_path -through $off
    set bound [least]
    unset_path_exceptions -through $off
  }
  if {[llength $args] == 0} { set ::taken [expr {max($::taken, $bound)}] }
  foreach half $args { search $bound {*}$half }
}
search [least] ${halved(idle)}
puts "taken $taken"
puts "all [least]"
`;
  const files = {
    'cells.lib': liberty,
    'top.v': circuit.verilog,
    'top.spef': circuit.spef,
    'script.tcl': script,
  };
  const printed = inScratch((folder) =>
    runOn(files, folder, 'sta', '-no_splash', '-no_init', '-exit', 'script.tcl'),
  );
  // OpenSTA carries on after an error, such as a net of the SPEF that it cannot find.
  const complaint = /^(Error|Warning).*/m.exec(printed);
  if (complaint) throw new Error(`OpenSTA: ${complaint[0]}`);
  const answers = (label: string): number[] =>
    [...printed.matchAll(new RegExp(`^${label} (\\S+)$`, 'gm'))].map(([, ns]) => Number(ns));
  const [allPathsNs, againNs] = answers('all');
  if (!(allPathsNs > 0 && againNs === allPathsNs))
    throw new Error(`OpenSTA did not lift the false paths of a step:\n${printed}`);
  return { allPathsNs, takenNs: answers('taken')[0], transferNs: answers('transfer')[0] };
}
