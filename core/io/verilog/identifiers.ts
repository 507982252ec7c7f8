import { type Behaviour, type Memory, portMemories } from '../../model/behaviour/behaviour.ts';
import { Names } from '../../model/util/names.ts';

/** Verilog-2005's keywords, and SystemVerilog's, since many tools read every file as that. */
const KEYWORDS = new Set(
  `accept_on alias always always_comb always_ff always_latch and assert assign assume automatic
  before begin bind bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle
  checker class clocking cmos config const constraint context continue cover covergroup coverpoint
  cross deassign default defparam design disable dist do edge else end endcase endchecker endclass
  endclocking endconfig endfunction endgenerate endgroup endinterface endmodule endpackage
  endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event eventually
  expect export extends extern final first_match for force foreach forever fork forkjoin function
  generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies
  import incdir include initial inout input inside instance int integer interconnect interface
  intersect join join_any join_none large let liblist library local localparam logic longint
  macromodule mailbox matches medium modport module nand negedge nettype new nexttime nmos nor
  noshowcancelled not notif0 notif1 null or output package packed parameter pmos posedge primitive
  priority process program property protected pull0 pull1 pulldown pullup pulsestyle_ondetect
  pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg reject_on
  release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually
  s_nexttime s_until s_until_with scalared semaphore sequence shortint shortreal showcancelled signed
  small soft solve specify specparam static string strong strong0 strong1 struct super supply0
  supply1 sync_accept_on sync_reject_on table tagged task this throughout time timeprecision timeunit
  tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique unique0 unsigned
  until until_with untyped use uwire var vectored virtual void wait wait_order wand weak weak0 weak1
  while wildcard wire with within wone wor wreal xnor xor`.split(/\s+/),
);

const PROTOCOL = ['clk', 'rst', 'start', 'done'];

/** A tool need only read 1,024 characters of a name, and some are left for suffixes. */
const LONGEST_NAME = 1000;

/** Any text as a Verilog identifier, changed as little as possible. */
export function identifier(text: string): string {
  const plain = text
    .slice(0, LONGEST_NAME)
    .replace(/\W/g, '_')
    .replace(/^(?=\d|$)/, 'n');
  return KEYWORDS.has(plain) ? `${plain}_` : plain;
}

/** Text that is safe inside a line comment, and that no tool takes for a directive. */
export function commentText(text: string): string {
  return text.replace(/[^\w .,+=<>()[\]'-]/g, '_');
}

export const MEMORY_PINS = ['en', 'we', 'addr', 'wdata', 'rdata'] as const;
export type MemoryPin = (typeof MEMORY_PINS)[number];

export interface Interface {
  readonly top: string;
  readonly clock: string;
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
  readonly memories: readonly {
    readonly memory: Memory;
    readonly pins: Readonly<Record<MemoryPin, string>>;
  }[];
  /** For further names in the same module. */
  readonly names: Names;
}

export function interfaceOf(behaviour: Behaviour): Interface {
  const { name, inputs, outputs, clocking } = behaviour;
  const protocol = clocking ? [identifier(clocking.port)] : PROTOCOL;
  const ports = [...inputs, ...outputs].map((port) => port.name);
  // Legal names are reserved first, so that a corrected name never displaces one.
  const unchanged = ports.filter((port) => identifier(port) === port && !protocol.includes(port));
  const names = new Names([...protocol, ...unchanged]);
  const legal = ports.map((port) =>
    unchanged.includes(port)
      ? port
      : names.claim(protocol.includes(port) ? `${port}_` : identifier(port)),
  );
  return {
    top: identifier(name),
    clock: protocol[0],
    inputs: legal.slice(0, inputs.length),
    outputs: legal.slice(inputs.length),
    memories: portMemories(behaviour).map((memory) => ({
      memory,
      pins: Object.fromEntries(
        MEMORY_PINS.map((pin) => [pin, names.claim(identifier(`${memory.name}_${pin}`))]),
      ) as Record<MemoryPin, string>,
    })),
    names,
  };
}
