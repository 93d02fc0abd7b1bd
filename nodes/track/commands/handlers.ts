/** What a node does for each command that is its own. It returns the text after `OK`, or throws. */
export type CommandHandlers = Record<string, (argument: string) => string | Promise<string>>;

/** Changes a node's setting at once. On a track it is on disk when this resolves. */
export type Setter<S> = <K extends keyof S & string>(property: K, value: S[K]) => Promise<void>;
