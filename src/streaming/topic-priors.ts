import type { SettingsTree } from '../core/state/identity';
import type { Host } from './host';
import { NO_TOPIC } from './message';
import type { Codec, StreamTable } from './stream-table';

/** About how much memory a prior takes. Its JSON would tell too, but takes too long for a large matrix. */
function bytesOf(value: unknown): number {
  if (typeof value !== 'object' || value === null) return 8;
  if (Array.isArray(value)) return 50 + value.length * bytesOf(value[0]);
  return Object.values(value).reduce((sum: number, part) => sum + bytesOf(part), 100);
}

interface PriorRules<Prior> extends Pick<Codec<Prior>, 'definition' | 'prepare'> {
  readonly settings?: SettingsTree;
  readonly check: (raw: unknown) => Prior;
}

/** The priors that came by `msg.prior`: one for a topic, or one for all. */
export class TopicPriors<Prior> {
  private readonly table: StreamTable<Prior>;

  constructor(host: Host, { definition, settings, prepare, check }: PriorRules<Prior>) {
    this.table = host.table('priors', {
      definition,
      // A prior is stored as a user gives it, and every release must read that form as it is.
      format: { fields: {}, steps: [], settings },
      isPermanent: true,
      save: (prior) => prior,
      prepare,
      load: (saved) => check(saved),
      bytes: (prior) => bytesOf(prior),
    });
  }

  for(topic: string): Prior | undefined {
    return this.table.get(topic) ?? this.table.get(NO_TOPIC);
  }

  replace(topic: string, prior: Prior): void {
    if (topic === NO_TOPIC) this.table.reset(NO_TOPIC);
    this.table.set(topic, prior);
  }
}
