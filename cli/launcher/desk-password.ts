import { randomInt } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeWhole } from './saved-files';

/** Easy to type on a phone, and none is mistaken for another. */
const LETTERS = 'abcdefghjkmnpqrstuvwxyz';
const LENGTH = 10;

export interface DeskPassword {
  password: string;
  /** A password that was given wins over one from the editor. */
  overrides: boolean;
}

export function deskPassword(userDir: string, given: string | undefined): DeskPassword {
  if (given?.trim()) return { password: given.trim(), overrides: true };
  const path = join(userDir, 'desk-password.txt');
  let password = existsSync(path) ? readFileSync(path, 'utf8').trim() : '';
  // After a power cut the file can read as zeros, which nobody could type.
  if (password === '' || /[\p{Cc}\uFFFD]/u.test(password)) {
    password = Array.from({ length: LENGTH }, () => LETTERS[randomInt(LETTERS.length)]).join('');
    writeWhole(path, `${password}\n`, 0o600);
  }
  return { password, overrides: false };
}
