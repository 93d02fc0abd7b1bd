import type { Text } from '../../base/texts';
import type { KeptSettings } from '../kept-settings';
import type { Outcome } from './handlers';

/** A node's settings, as its dialog gives them and as commands have changed them since. */
export class LiveSettings<Settings extends Record<string, unknown>> {
  /** The node sets this to whatever makes it follow `values` again, after the editor has dropped a change. */
  apply: () => void = () => undefined;
  private readonly inDialog: Settings;

  /**
   * `values` is changed in place: at once to what commands have set before, and then by each further command. With no
   * track there is no `kept`, and a change lasts until the next deploy.
   */
  constructor(
    readonly values: Settings,
    private readonly nodeId: string,
    private readonly kept: KeptSettings | undefined,
    private readonly onChange: () => void,
    backedUp: string[],
  ) {
    this.inDialog = { ...values };
    Object.assign(values, kept?.recall(nodeId, this.inDialog, backedUp));
  }

  /** The values in force that differ from the dialog's, by name. */
  get overrides(): [name: string, value: unknown][] {
    const names = Object.keys(this.inDialog);
    const differing = names.filter((name) => String(this.values[name]) !== String(this.inDialog[name]));
    return differing.map((name) => [name, this.values[name]]);
  }

  /** Changes a setting at once. On a track it is on disk when this resolves. */
  async set<Name extends keyof Settings & string>(name: Name, value: Settings[Name]): Promise<void> {
    this.values[name] = value;
    this.onChange();
    await this.kept?.keep(this.nodeId, name, value, this.inDialog[name]);
  }

  /** Goes back to the dialog's value. */
  reset(name: keyof Settings & string): Promise<void> {
    return this.set(name, this.inDialog[name]);
  }

  /** Carries out a command that changes one setting, and that can be undone. `apply` sets a value, and says so. */
  async change<Name extends keyof Settings & string>(
    name: Name,
    value: Settings[Name],
    apply: (value: Settings[Name]) => Promise<Text>,
  ): Promise<Outcome> {
    const before = this.values[name];
    const reply = await apply(value);
    if (JSON.stringify(before) === JSON.stringify(value)) return { reply };
    return { reply, changed: [`${name} of ${this.nodeId}`], undo: () => apply(before) };
  }
}
