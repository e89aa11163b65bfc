import { ExactMap } from '../estimators/exact-map';
import type { GradientFilter } from '../estimators/gradient-filter';
import type { Work } from '../maths/work';
import { linesOf, type Line } from '../model/model';
import type { Block } from '../model/samples';
import { Stretch } from '../model/stretch';
import { hasLmsKernel, isUnderWay } from '../simd/simd-lms';
import { withSimdTriangles } from '../simd/simd-triangles';
import { workspace, type Workspace } from '../simd/workspace';
import { BlockOutputs } from './block-outputs';
import type { FilterDesign } from './design';
import type { Learner, Mode } from './learner';
import { learnPlainRun } from './plain-run';

/** Operations between two chances to pause a block: about a millisecond's worth. */
const WORK_A_STRETCH = { plain: 150_000, simd: 1_500_000 };
/** Moving a matrix into WebAssembly and back costs as much as a sample or two. */
const SHORTEST_STRETCH = 8;
const SHORTEST_KERNEL_RUN = 16;
/** What the workspace has room for. */
const LONGEST_HISTORY = 1_000_000;

/** Takes a block through a learner, a stretch at a time, and through the SIMD kernels where they apply. */
export class BlockRun {
  readonly outputs: BlockOutputs;
  readonly outliers: number[] = [];
  readonly heldOutFrom: number;
  private readonly lines: Line[];
  private readonly space?: Workspace;

  constructor(
    private readonly design: FilterDesign,
    private readonly learner: Learner,
    private readonly block: Block,
    private readonly mode: Mode,
    private readonly period: number,
  ) {
    const { settings, model } = design;
    this.outputs = new BlockOutputs(block.length, learner.estimator.coefficientStd !== undefined);
    this.heldOutFrom = Math.round(block.length * (1 - settings.holdOut / 100));
    this.lines = linesOf(model);
    const fits = this.lines.length > 0 && learner.history.state.values.length <= LONGEST_HISTORY;
    const suitsKernel =
      mode === 'learn' && fits && !learner.gate && hasLmsKernel(learner.estimator, this.lines);
    if (settings.simd && suitsKernel && block.length >= SHORTEST_KERNEL_RUN)
      this.space = workspace();
  }

  *run(): Work<void> {
    const { block, design, outputs } = this;
    const { estimator } = this.learner;
    const stretch = new Stretch(design.model, Math.min(block.length, this.stretchLength()));
    for (let start = 0; start < block.length; start += stretch.capacity) {
      if (start > 0) yield;
      const length = Math.min(stretch.capacity, block.length - start);
      block.read(start, length, stretch, design.frame);
      outputs.recordInputs(start, length, stretch);
      const usesTriangles =
        design.settings.simd && estimator instanceof ExactMap && length >= SHORTEST_STRETCH;
      if (usesTriangles)
        withSimdTriangles(estimator.regression, () => this.learnStretch(stretch, start, length));
      else this.learnStretch(stretch, start, length);
    }
  }

  private learnStretch(stretch: Stretch, start: number, length: number): void {
    const { learner, outputs } = this;
    const { frame } = this.design;
    for (let i = 0; i < length;) {
      const end = this.space ? this.learnByKernel(this.space, stretch, start, i, length) : i;
      if (end > i) {
        i = end;
        continue;
      }
      stretch.load(i, frame);
      learner.history.markGap(frame, this.period);
      if (learner.step(frame, start + i < this.heldOutFrom ? this.mode : 'simulate'))
        this.outliers.push(start + i);
      outputs.record(start + i++, learner.sample);
    }
  }

  /** Gives the place after the samples that it has learned. */
  private learnByKernel(
    space: Workspace,
    stretch: Stretch,
    start: number,
    from: number,
    length: number,
  ): number {
    const { history } = this.learner;
    const filter = this.learner.estimator as GradientFilter;
    const limit = Math.min(
      length,
      this.heldOutFrom - start,
      from + (filter.rule.horizon ?? Infinity) - filter.count,
    );
    if (limit - from < SHORTEST_KERNEL_RUN || !isUnderWay(filter)) return from;
    const run = history.plainRun(stretch, from, limit, this.period);
    if (run.end - from < SHORTEST_KERNEL_RUN) return from;
    this.outputs.predictions.set(
      learnPlainRun(space, filter, history, this.lines, stretch, from, run.end),
      start + from,
    );
    Object.assign(history.state, {
      repeatCount: run.repeatCount,
      simulatedCount: 0,
      time: stretch.times[run.end - 1],
    });
    return run.end;
  }

  private stretchLength(): number {
    const { estimator, sample } = this.learner;
    const size = sample.row.length;
    const cost =
      (size + 40) *
      (estimator instanceof ExactMap
        ? size / 4 + 2
        : this.design.settings.method === 'lms'
          ? 1
          : 10);
    const readable = WORK_A_STRETCH.plain / this.design.frame.inputs.length;
    return Math.max(
      SHORTEST_STRETCH,
      Math.floor(Math.min(readable, WORK_A_STRETCH[this.space ? 'simd' : 'plain'] / cost)),
    );
  }
}
