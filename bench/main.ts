import { cpus } from 'node:os';
import { Command } from 'commander';
import { benchBuses } from './buses.ts';
import { benchControl } from './control.ts';
import { benchCooling } from './cooling.ts';
import { benchDrops } from './drops.ts';
import { benchExplore } from './explore.ts';
import { benchFingerprints } from './fingerprints.ts';
import { benchFloorplans, benchHotFloorplan } from './floorplans.ts';
import { benchGrowth } from './growth.ts';
import { benchHeat } from './heat.ts';
import { benchIslands } from './islands.ts';
import { benchLayout } from './layout.ts';
import { benchLimits } from './limits.ts';
import { benchOptimum } from './optimum.ts';
import { benchScale } from './scale.ts';
import { benchSchedulers } from './schedulers.ts';
import { benchSpeed } from './speed.ts';
import { benchSta } from './sta.ts';
import { benchSystem } from './system.ts';
import { benchThesis } from './thesis.ts';
import { benchWindow } from './window.ts';

const DATA = [
  '<data>',
  'the folder that holds express/, graphs/, floorplan/, thesis/ and hotspot/',
] as const;

const program = new Command('npm run bench --').hook('preAction', () => {
  console.log(
    `Node ${process.versions.node} on ${cpus().length} cores of ${cpus()[0].model.trim()}\n`,
  );
});

program
  .command('schedulers')
  .description('latency of 3d against fds and list, at equal units')
  .argument(...DATA)
  .option('--library <name|file>', 'module library', 'scaled-45nm')
  .option('--seed <n>', 'seed of every run', Number, 1)
  .option('--ablate', 'also measure the wire feedback alone, and stronger baselines')
  .action(benchSchedulers);
program
  .command('islands')
  .description('large inputs on islands, against fds and list at equal units')
  .argument(...DATA)
  .option('--seed <n>', 'seed of every run', Number, 1)
  .option('--only <pattern>', 'only the inputs whose names match')
  .option(
    '--ablate',
    'instead leave out the islands, the feedback and the annealing of plans in turn',
  )
  .action(benchIslands);
program
  .command('sta')
  .description('islands against one island, as OpenSTA times them; needs Yosys and OpenSTA')
  .argument('<liberty>', "standard cells, such as qflow's osu018_stdcells.lib")
  .option('--buffer <cell>', 'the cell for buffers and repeaters', 'BUFX4')
  .option('--seed <n>', 'seed of every run', Number, 1)
  .option('--only <pattern>', 'only the kernels whose names match', '')
  .action(benchSta);
program
  .command('optimum')
  .description('steps against the proven optimum')
  .argument(...DATA)
  .option('--exact', 'also have the exact scheduler prove each')
  .action(benchOptimum);
program
  .command('thesis')
  .description("the thesis's designs and its FIR experiment")
  .argument(...DATA)
  .action(benchThesis);
program
  .command('speed')
  .description('whole-process time of a synthesis')
  .argument(...DATA)
  .action(benchSpeed);
program
  .command('drops')
  .description('what random drops disturb, and the time of their preview')
  .argument(...DATA)
  .option('--seed <n>', 'of the drops', Number, 1)
  .action(benchDrops);
program
  .command('fingerprints')
  .description('a hash of the design of each of some varied runs, to compare two versions')
  .argument(...DATA)
  .option('--only <pattern>', 'the runs whose names match', '')
  .action(benchFingerprints);
program
  .command('buses')
  .description('steps, registers and energy on buses, in a row and between islands')
  .argument(...DATA)
  .action(benchBuses);
program
  .command('heat')
  .description('agreement with HotSpot, and speed beside it')
  .argument(...DATA)
  .argument('<hotspot>', "HotSpot's executable")
  .action(benchHeat);
program
  .command('cooling')
  .description("the remedies on the thesis's two-step FIR")
  .argument(...DATA)
  .action(benchCooling);
program
  .command('scale')
  .description('time and memory at 150 and 1,500 operations')
  .option('--large', 'instead 1,500 and 15,000 operations on islands, which takes minutes')
  .action(benchScale);
program
  .command('growth')
  .description('time and memory of each kind of work, at a usual size and at ten times that')
  .action(benchGrowth);
program
  .command('explore')
  .description(
    'speed and error of the prediction, and sweeps whole and in shards; needs GNU parallel',
  )
  .argument(...DATA)
  .action(benchExplore);
program
  .command('floorplans')
  .description('wire length and legality on the MCNC and GSRC cases')
  .argument(...DATA)
  .option('--seeds <n>', 'runs of each case', Number, 20)
  .option('--parquet <path>', "Parquet's executable, to run beside")
  .action(benchFloorplans);
program
  .command('hotfloorplan')
  .description('area, peak and time on EV6, beside HotFloorplan')
  .argument(...DATA)
  .argument('<hotfloorplan>', "HotFloorplan's executable")
  .argument('<config>', 'the configuration of its own example')
  .action(benchHotFloorplan);
program
  .command('layout')
  .description('predicted area and clock against layouts that qflow has routed')
  .argument(...DATA)
  .argument('<folder>', 'where to keep the layouts')
  .option('--library <name|file>', "one of qflow's osu018 cells", 'osu018')
  .action(benchLayout);
program
  .command('control')
  .description("each method's effect on the controller and the clock")
  .action(benchControl);
program.command('system').description('memories, power, reuse and self-loops').action(benchSystem);
program.command('limits').description('how inputs past the limits are refused').action(benchLimits);
program.command('window').description("the renderer's work per frame").action(benchWindow);

await program.parseAsync();
