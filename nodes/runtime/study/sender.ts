// The part of bci-source that sends people, at the pace of the flow.
import { listed, plural } from '../../../src/data/describe';
import type { Reading } from '../../../src/formats/read';
import type { Portion } from '../../../src/formats/split';
import type { Host, Reply } from '../glue/definition';
import { Run } from './run';

export class SubjectSender {
  private run: Run | undefined;

  constructor(private readonly host: Omit<Host, 'options'>) {}

  /** A message for each. One that cannot be read goes to Catch nodes, and the rest go on. */
  async each(portions: readonly Portion[], noun: string, warnings: readonly string[], reply: Reply): Promise<void> {
    const { host } = this;
    const run = this.begin(portions.map(({ subject }) => subject));
    let isClean = warnings.length === 0;
    warnings.forEach(host.warn);
    for (const [index, { subject, read }] of portions.entries()) {
      if (host.signal.aborted) break;
      host.throttledStatus(`${subject}, ${index + 1} of ${portions.length}`, 'busy');
      try {
        const reading = await read();
        for (const text of reading.warnings) host.warn(`${subject}: ${text}`);
        isClean &&= reading.warnings.length === 0;
        await this.pass(run, [subject], reading, reply, { subject });
      } catch (error) {
        if (host.signal.aborted) break;
        const { message } = error as Error;
        run.failures.push({ subject, message });
        host.fail(new Error(`${subject}: ${message}`, { cause: error }));
      }
    }
    run.end(host.signal.aborted);
    const failed = [...new Set(run.failures.map(({ subject }) => subject))];
    const text = plural(portions.length, noun) + (failed.length > 0 ? `, ${listed(failed, 1)} failed` : '');
    host.status(text, isClean && failed.length === 0 ? 'ok' : 'warning');
  }

  /** One message for all, as leaving one person out needs. */
  async pooled(reading: Reading, reply: Reply): Promise<void> {
    const run = this.begin(reading.subjects);
    await this.pass(run, reading.subjects, reading, reply, {});
    run.end(this.host.signal.aborted);
  }

  close(): void {
    this.run?.forget();
  }

  private begin(subjects: readonly string[]): Run {
    this.close();
    return (this.run = new Run(this.host.id, subjects));
  }

  private pass(run: Run, subjects: readonly string[], reading: Reading, reply: Reply, fields: object): Promise<void> {
    const _msgid = this.host.RED.util.generateId();
    return run.pass(_msgid, subjects, () => reply(reading.payload, 0, { ...fields, _msgid }), this.host.signal);
  }
}
