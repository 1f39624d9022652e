/**
 * Deno's and Bun's servers drop a HEAD answer's body themselves, and need it to get the length and
 * the type right. Each is known by the second argument that it passes.
 */
export const serverDropsHeadBody = (env: unknown): boolean =>
  'completed' in Object(env) || 'upgrade' in Object(env)
