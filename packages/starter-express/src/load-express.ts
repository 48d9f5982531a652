/** Express itself, which is loaded only once it is the chosen stack. */
export function loadExpress(): typeof import('express') {
  return require('express') as typeof import('express');
}
