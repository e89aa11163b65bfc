import { shorten } from '../core/input/errors';
import type { Host, Status } from './host';
import { isSet, NO_TOPIC, topicOf, type Message } from './message';
import { isSnapshot, Snapshots } from './snapshot';
import type { Stream, StreamKind } from './stream';
import { TopicPriors } from './topic-priors';
import type { StreamTable } from './stream-table';
import type { Work } from '../core/maths/work';

/** Where in a message the data is, and where a result goes. */
export interface Ports {
  read(message: Message): unknown;
  write(message: Message, result: unknown): void;
}

export const PAYLOAD: Ports = {
  read: (message) => message.payload,
  write(message, result) {
    message.payload = result;
  },
};

/** One stream a topic, and the commands `reset`, `prior`, `restore` and `snapshot` over them. */
export class TopicStreams<Out> {
  private readonly streams: StreamTable<Stream<Out>>;
  private readonly snapshots: Snapshots<Stream<Out>>;
  private readonly priors?: TopicPriors<unknown>;
  private latestTopic = NO_TOPIC;

  constructor(
    private readonly kind: StreamKind<Out>,
    private readonly host: Host,
    private readonly ports: Ports,
  ) {
    const { definition, format } = kind;
    this.streams = host.table('streams', {
      kind: kind.name,
      definition,
      format,
      save: (stream, encoding) => stream.save(encoding),
      prepare: kind.prepareSaved,
      load: (state) => kind.restore(state),
      adopt: kind.adopt,
      bytes: (stream) => stream.bytes,
    });
    this.snapshots = new Snapshots(kind.name, this.streams);
    if (kind.checkPrior)
      this.priors = new TopicPriors(host, {
        definition,
        settings: format?.settings,
        prepare: kind.prepareSavedPrior,
        check: kind.checkPrior,
      });
    host.report(this.status);
  }

  /** The messages to send in answer. A refused message changes nothing, its commands included. */
  handle(message: Message): Message[] | Work<Message[], Status | void> {
    if (this.hasCommand(message)) return this.obey(message);
    const topic = topicOf(message);
    const stream = this.streams.get(topic) ?? this.open(topic);
    const outputs = stream.next(this.ports.read(message), message);
    if (!Array.isArray(outputs)) return this.answerLater(message, topic, stream, outputs);
    this.keep(topic, stream);
    return this.wrap(message, outputs);
  }

  private hasCommand({ reset, restore, snapshot, prior }: Message): boolean {
    return isSet(reset) || isSet(restore) || isSet(snapshot) || isSet(prior);
  }

  private *answerLater(
    message: Message,
    topic: string,
    stream: Stream<Out>,
    work: Work<Out[], Status | void>,
  ): Work<Message[], Status | void> {
    const outputs = yield* work;
    this.keep(topic, stream);
    return this.wrap(message, outputs);
  }

  private *obey(message: Message): Work<Message[], Status | void> {
    const { kind } = this;
    // A snapshot on its way from an earlier node is no request for ours.
    if (isSnapshot(message.payload) && !isSet(message.restore)) return [];

    const topic = topicOf(message);
    let prior: unknown;
    if (isSet(message.prior))
      prior = kind.checkPrior?.(
        kind.preparePrior ? yield* kind.preparePrior(message.prior) : message.prior,
      );
    let stream = yield* this.snapshots.restored(message);
    const input = this.ports.read(message);
    let outputs: Out[] = [];
    if (kind.isData(input)) {
      if (!isSet(message.reset)) stream ??= this.streams.get(topic);
      stream ??= this.open(topic, prior);
      const step = stream.next(input, message);
      outputs = Array.isArray(step) ? step : yield* step;
    }

    if (isSet(message.reset)) this.streams.reset(topic);
    if (stream) this.keep(topic, stream);
    if (prior !== undefined) this.priors?.replace(topic, prior);
    this.host.report(this.status);

    const snapshots = yield* this.snapshots.answer(message, () => this.open(topic));
    // These commands end here, because a later node would take them as meant for it.
    delete message.restore;
    delete message.snapshot;
    return [...this.wrap(message, outputs), ...snapshots];
  }

  private open(topic: string, prior?: unknown): Stream<Out> {
    return this.kind.open(prior ?? this.priors?.for(topic));
  }

  private keep(topic: string, stream: Stream<Out>): void {
    this.streams.set(topic, stream);
    this.latestTopic = topic;
    this.host.report(this.status);
  }

  private wrap(message: Message, outputs: Out[]): Message[] {
    const messages = new Array<Message>(outputs.length);
    // Copies come first, so that they are taken before the original is written to.
    for (let i = 0; i < outputs.length; i++) {
      messages[i] = i === outputs.length - 1 ? message : { ...message };
      this.ports.write(messages[i], outputs[i]);
    }
    return messages;
  }

  private readonly status = (): Status => {
    const { size } = this.streams;
    const latest = this.streams.get(this.latestTopic)?.status();
    if (!latest) {
      const kept = size === 1 ? '1 stream, ' : `${size} streams, `;
      return { tone: 'waiting', text: `${size > 0 ? kept : ''}waiting for data` };
    }
    if (size === 1) return latest;
    return {
      ...latest,
      text: `${size} streams · ${shorten(this.latestTopic, 24)}: ${latest.text}`,
    };
  };
}
