import * as v from 'valibot';
import { unquote } from '../../base/settings';
import { Problem, type TextKey } from '../../base/texts';
import type { Argument } from './argument';
import { readWords, refuseOthers, splitLine } from './words';

/** How a line spells one action. Each name is that of a field, and a line may have it in small letters. */
export interface Form {
  /** The fields that its plain words stand for. */
  words?: string[];
  /** The field that all the rest of the line stands for, whatever it holds. */
  text?: string;
  /** The fields that it takes as `name=value`. */
  options?: string[];
  /** Further options, which go together into the field `options`. */
  settings?: string[];
}

interface Actions<Action extends { action: string }> {
  schema: v.GenericSchema<unknown, Action>;
  forms: Record<Action['action'], Form>;
  readValue(field: string, typed: string): unknown;
  /** The message for a line of the wrong form. */
  usage: TextKey;
}

/** The argument of a command whose first word is an action, such as `/race start time=300`. */
export function actionArgument<Action extends { action: string }>(actions: Actions<Action>): Argument<Action> {
  const forms = new Map<string, Form>(Object.entries(actions.forms));

  const readFields = (typed: string): object | null => {
    const { words, options } = readWords(typed);
    const action = words.shift()?.toLowerCase() ?? '';
    const form = forms.get(action);
    if (form?.text) return { action, [form.text]: actions.readValue(form.text, unquote(splitLine(typed)[1])) };
    const { words: wordFields = [], options: optionFields = [], settings } = form ?? {};
    if (!form || words.length > wordFields.length) return null;
    const known = [...optionFields, ...(settings ?? [])].map((field) => field.toLowerCase());
    refuseOthers(options, known);

    const read = (fields: string[], typedFor: (field: string, index: number) => string | undefined): object => {
      const given = fields.flatMap((field, index) => {
        const value = typedFor(field, index);
        return value === undefined ? [] : [[field, actions.readValue(field, value)] as const];
      });
      return Object.fromEntries(given);
    };
    const asOption = (field: string): string | undefined => options.get(field.toLowerCase());
    return {
      action,
      ...read(wordFields, (_, index) => words[index]),
      ...read(optionFields, asOption),
      ...(settings && { options: read(settings, asOption) }),
    };
  };

  return {
    schema: actions.schema,
    usage: '<action> …',
    read: (typed) => {
      const fields = readFields(typed);
      if (!v.is(actions.schema, fields)) throw new Problem(actions.usage);
      return fields;
    },
  };
}
