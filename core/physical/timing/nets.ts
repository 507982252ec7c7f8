import { testedWiring } from '../../model/behaviour/guards.ts';
import { type Wiring, bitsOf, sourcesOf } from '../../model/behaviour/wiring.ts';
import { type Netlist, furtherPortsOf, inputsOf, pinId } from '../../model/design/netlist.ts';
import { controlPartsOf } from '../../model/design/pla.ts';
import { remembered, sum } from '../../model/util/collections.ts';

export interface NetLoad {
  readonly sink: string;
  readonly bits: number;
}

/** The data nets, by driver. A module that reads a net at two inputs is two loads. */
export function netsOf(netlist: Netlist): Map<string, NetLoad[]> {
  const nets = new Map<string, NetLoad[]>();
  const add = (driver: string, sink: string, bits: number): void => {
    if (bits > 0) remembered(nets, driver, () => []).push({ sink, bits });
  };
  const connect = (wiring: Wiring, sink: string): void => {
    const used = bitsOf(wiring).filter((bit) => typeof bit !== 'number');
    for (const driver of sourcesOf(wiring)) {
      const own = used.filter(({ source }) => source === driver);
      add(driver, sink, new Set(own.map(({ index }) => index)).size);
    }
  };
  for (const module of netlist.datapath)
    for (const input of inputsOf(module)) connect(input, module.id);
  for (const [port, body] of furtherPortsOf(netlist)) {
    const operandBits = sum(port.ports, ({ type }) => type.width);
    add(port.id, body.id, operandBits);
    add(body.id, port.id, port.width);
  }
  for (const { name, source } of netlist.outputs) connect(source, pinId(name));
  const { controller } = netlist;
  for (const { id, fsm, inputs, held, feeds } of controlPartsOf(controller)) {
    for (const input of inputs) connect(testedWiring(controller.inputs[input]), id);
    if (id === fsm.id) continue;
    add(controller.id, id, held.length);
    add(id, controller.id, feeds.length);
  }
  return nets;
}
