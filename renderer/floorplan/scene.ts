// This module replaces Pixi's generated functions, which the page's content policy forbids.
import 'pixi.js/unsafe-eval';
import { Container, Graphics, type Renderer, Ticker, autoDetectRenderer } from 'pixi.js';
import { drawBusLabels } from './bus-labels.ts';
import { drawCaptions } from './captions.ts';
import { HeatLayer } from './heat-layer.ts';
import { drawIslands } from './island-outlines.ts';
import { drawLabels } from './labels.ts';
import {
  drawClusters,
  drawDie,
  drawHalos,
  drawKeepOuts,
  drawModules,
  drawOutlines,
  drawPins,
} from './layers.ts';
import { Overlay, drawGrid } from './overlay.ts';
import type { Frame } from './picture.ts';
import { drawWires } from './wires.ts';

/** The name under which each frame's work appears in the browser's performance timeline. */
const FRAME_MEASURE = 'floorplan frame';
const PIN_PX = 5;

/** A layer that is drawn again only when what it is drawn from changes. */
class Layer<Inputs extends readonly unknown[]> {
  readonly graphics = new Graphics();
  private readonly paint: (graphics: Graphics, ...inputs: Inputs) => void;
  private drawnFrom: Inputs | undefined;

  constructor(paint: (graphics: Graphics, ...inputs: Inputs) => void) {
    this.paint = paint;
  }

  show(visible: boolean, ...inputs: Inputs): void {
    this.graphics.visible = visible;
    if (!visible || this.drawnFrom?.every((input, index) => input === inputs[index])) return;
    this.drawnFrom = inputs;
    this.paint(this.graphics.clear(), ...inputs);
  }
}

/** Draws the floorplan on demand: at most once for each display frame, and never while nothing changes. */
export class Scene {
  private readonly renderer: Renderer;
  private readonly text: CanvasRenderingContext2D;
  private readonly stage = new Container();
  private readonly ground = new Container({ isRenderGroup: true });
  private readonly world = new Container({ isRenderGroup: true });
  private readonly die = new Layer(drawDie);
  private readonly keepOuts = new Layer(drawKeepOuts);
  private readonly halos = new Layer(drawHalos);
  private readonly modules = new Layer(drawModules);
  private readonly outlines = new Layer(drawOutlines);
  private readonly heat = new HeatLayer();
  private readonly wires = new Layer(drawWires);
  private readonly pins = new Layer(drawPins);
  private readonly pinGroup = new Container({ isRenderGroup: true });
  private readonly clusters = new Layer(drawClusters);
  private readonly grid = new Graphics();
  private readonly overlay = new Graphics();
  private pending: Frame | undefined;

  private constructor(renderer: Renderer, text: CanvasRenderingContext2D) {
    this.renderer = renderer;
    this.text = text;
    this.ground.addChild(this.die.graphics, this.heat.sprite);
    this.world.addChild(
      this.keepOuts.graphics,
      this.halos.graphics,
      this.clusters.graphics,
      this.modules.graphics,
      this.outlines.graphics,
      this.wires.graphics,
    );
    this.pinGroup.addChild(this.pins.graphics);
    this.stage.addChild(this.ground, this.grid, this.world, this.pinGroup, this.overlay);
  }

  static async create(canvas: HTMLCanvasElement, textCanvas: HTMLCanvasElement): Promise<Scene> {
    const [renderer] = await Promise.all([
      autoDetectRenderer({ canvas, antialias: true, preference: 'webgl', eventMode: 'none' }),
      document.fonts.load("500 12px 'Inter Variable'"),
    ]);
    // Pixi's own housekeeping would otherwise wake the page sixty times a second.
    Ticker.system.autoStart = false;
    Ticker.system.stop();
    return new Scene(renderer, textCanvas.getContext('2d') as CanvasRenderingContext2D);
  }

  show(frame: Frame): void {
    if (!this.pending) requestAnimationFrame(() => this.draw());
    this.pending = frame;
  }

  destroy(): void {
    this.pending = undefined;
    this.renderer.destroy();
  }

  private draw(): void {
    const frame = this.pending;
    this.pending = undefined;
    if (!frame) return;
    const start = performance.now();
    const { picture, palette, camera, layers, heat, width, height } = frame;
    this.resize(width, height);
    for (const container of [this.ground, this.world, this.pinGroup]) {
      container.position.set(camera.origin.x, camera.origin.y);
      container.scale.set(camera.scale, -camera.scale);
    }
    this.die.show(true, picture, palette);
    this.keepOuts.show(true, picture, palette);
    this.heat.show(heat);
    this.halos.show(layers.halos && !heat, picture);
    this.modules.show(!heat, picture, palette);
    this.outlines.show(heat !== undefined, picture, heat?.map.isDifference ? '#000' : '#fff');
    // Wires are drawn again at each step of √2 in the zoom, which keeps their widths near enough.
    const roughScale = Math.SQRT2 ** Math.round(2 * Math.log2(camera.scale));
    this.wires.show(layers.wires && !heat && !frame.drag, picture, palette, roughScale);
    this.wires.graphics.alpha = frame.marked.length > 0 || frame.activity ? 0.35 : 1;
    if (frame.clusters) this.clusters.show(true, frame.clusters, picture, palette);
    else this.clusters.graphics.visible = false;
    this.pins.show(layers.pins, picture, palette, PIN_PX / camera.scale);
    this.grid.clear();
    if (layers.grid) drawGrid(this.grid, frame);
    new Overlay(this.overlay.clear(), frame).draw();
    this.renderer.background.color = palette.background;
    this.renderer.render(this.stage);

    this.text.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.text.clearRect(0, 0, width, height);
    this.heat.drawIsotherms(this.text, camera);
    drawLabels(this.text, frame);
    drawIslands(this.text, frame);
    drawBusLabels(this.text, frame);
    drawCaptions(this.text, frame);
    performance.clearMeasures(FRAME_MEASURE);
    performance.measure(FRAME_MEASURE, { start });
  }

  private resize(width: number, height: number): void {
    const { canvas } = this.text;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width === across && canvas.height === down) return;
    [canvas.width, canvas.height] = [across, down];
    this.renderer.resize(width, height, devicePixelRatio);
  }
}
