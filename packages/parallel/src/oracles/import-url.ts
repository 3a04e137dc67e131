/** `import()` of a user's module. It stands alone so that a bundle whose code cannot call `import()` can replace it. */
export function importUrl(url: string): Promise<{ default?: unknown }> {
  return import(url);
}
