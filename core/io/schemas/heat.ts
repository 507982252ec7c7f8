import * as z from 'zod';
import type { Source } from '../../model/behaviour/behaviour.ts';
import {
  ACTIVITIES,
  type HeatModel,
  READINGS,
  type ThermalPackage,
} from '../../model/physical/heat.ts';
import { RANGES } from '../../model/settings/settings.ts';
import { parseJson, within } from './json.ts';

const positive = within(RANGES.material);
const layer = {
  name: z.string(),
  thicknessUm: positive,
  conductivityWPerMK: positive,
  capacityJPerM3K: positive,
};
const plate = z.strictObject({ ...layer, sideUm: positive });

const packageSchema: z.ZodType<ThermalPackage> = z.strictObject({
  ambientC: within(RANGES.ambientC),
  layers: z.array(z.strictObject(layer)).min(1).max(32),
  toAmbientKPerW: within(RANGES.toAmbientKPerW).default(0),
  heatSink: z
    .strictObject({ spreader: plate, sink: plate, convectionJPerK: z.number().min(0) })
    .nullable()
    .default(null),
});

export const heatSchema: z.ZodType<HeatModel> = z.object({
  package: packageSchema,
  grid: within(RANGES.grid),
  activity: z.enum(ACTIVITIES),
  reading: z.enum(READINGS),
});

export function parsePackage(source: Source): ThermalPackage {
  return parseJson(source, packageSchema, 'package');
}
