/** What a node does for each command that is its own. It returns the text after `OK`, or throws. */
export type CommandHandlers = Record<string, (argument: string) => string | Promise<string>>;
