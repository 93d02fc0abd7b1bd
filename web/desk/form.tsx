import type { ComponentChildren, JSX } from 'preact';

/** Fields whose Enter key presses the `Action` among them that `isDefault`. */
export function Form({ class: className, children }: { class?: string; children: ComponentChildren }): JSX.Element {
  const pressDefault = ({ currentTarget }: JSX.TargetedMouseEvent<HTMLButtonElement>): void =>
    currentTarget.form?.querySelector<HTMLButtonElement>('[data-default]')?.click();
  return (
    <form class={className} onSubmit={(event) => event.preventDefault()}>
      {/* For Enter, a browser presses the form's first button, whichever that is. */}
      <button class="for-enter" tabIndex={-1} aria-hidden="true" onClick={pressDefault} />
      {children}
    </form>
  );
}
