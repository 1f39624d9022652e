import { invalid } from '../config/invalid.ts'
import { canonicalMethod, refuseMethod } from '../http/method.ts'
import type { ParamsUnder } from '../tree/params.ts'
import { parsePattern } from '../tree/pattern.ts'
import { ALL_METHODS } from '../tree/tree.ts'
import type { AddRoute, Stack } from './add-route.ts'
import type { Link, Place } from './link.ts'
import { type Mountable, mountHandler } from './mount.ts'
import type { Route, Table } from './table.ts'
import type { Handler } from './types.ts'

type Joined<Prefix extends string, More extends string> = string extends Prefix | More
  ? string
  : `${Prefix}${More extends `${infer Trimmed}/` ? Trimmed : More}`

/** Routes that share a prefix and middleware. Made by `group`. */
export class Group<Env = unknown, State = object, Prefix extends string = string> {
  readonly get: AddRoute<Env, State, Prefix, this> = this.#adderFor('GET')
  readonly head: AddRoute<Env, State, Prefix, this> = this.#adderFor('HEAD')
  readonly post: AddRoute<Env, State, Prefix, this> = this.#adderFor('POST')
  readonly put: AddRoute<Env, State, Prefix, this> = this.#adderFor('PUT')
  readonly patch: AddRoute<Env, State, Prefix, this> = this.#adderFor('PATCH')
  readonly delete: AddRoute<Env, State, Prefix, this> = this.#adderFor('DELETE')
  readonly options: AddRoute<Env, State, Prefix, this> = this.#adderFor('OPTIONS')
  /** Serves every method that has no route of its own at this pattern. */
  readonly all: AddRoute<Env, State, Prefix, this> = this.#adderFor(ALL_METHODS)
  /** Serves the given method or methods, which may be any tokens. */
  readonly on: AddRoute<Env, State, Prefix, this, [method: string | readonly string[]]> = (
    methods: string | readonly string[],
    pattern: string,
    ...links: unknown[]
  ): this => this.#addForEach(methods, pattern, links)
  /** @internal */
  declare readonly table: Table
  readonly #prefix: string
  /** The middleware of the router, of each group on the way, and of this one last. */
  readonly #stacks: Link[][]

  /** @internal */
  constructor(table: Table, prefix: string, stacks: Link[][]) {
    this.table = table
    this.#prefix = prefix
    this.#stacks = stacks
  }

  /** Adds middleware for all routes here, earlier ones too. Use the result for the typed state. */
  use<A = object, B = object, C = object, D = object>(
    ...middleware: Stack<Env, State, A, B, C, D, ParamsUnder<Prefix>>
  ): Group<Env, State & A & B & C & D, Prefix> {
    const isRouter = this.#stacks.length === 1
    install(this.table, middleware, isRouter ? 'use' : 'group', this.#stacks.at(-1))
    return this as never
  }

  group<More extends string>(prefix: More): Group<Env, State, Joined<Prefix, More>> {
    parsePattern(prefix)
    return new Group(this.table, this.#join(prefix).replace(/\/$/, ''), [...this.#stacks, []])
  }

  /** Hands every request under the prefix to another app, which sees the path without it. */
  mount(prefix: string, app: Mountable<Env>): this {
    const fetch = (app as { fetch?: unknown } | undefined)?.fetch ?? app
    install(this.table, [fetch])
    const base = this.group(prefix).#prefix
    this.#add(ALL_METHODS, `${base}/*?`, [mountHandler(base, fetch as never, app)], true)
    return this
  }

  /** Answers what no route under this prefix fits. The innermost group's handler wins. */
  notFound(handler: Handler<Env, ParamsUnder<Prefix>, State>): this {
    const route = this.#route('notFound', `${this.#prefix}/*?`, [handler], true)
    this.table.fallbacks.add(route)
    this.table.notFounds.push(route)
    return this
  }

  #adderFor(method: string): (pattern: string, ...links: unknown[]) => this {
    return (pattern, ...links) => this.#addForEach(method, pattern, links)
  }

  #addForEach(methods: string | readonly string[], pattern: string, links: unknown[]): this {
    const list = [methods].flat()
    if (list.length === 0) refuseMethod(methods)
    for (const method of list) this.#add(canonicalMethod(method), this.#join(pattern), links)
    return this
  }

  #join(pattern: string): string {
    if (!/^(\/|$)/.test(pattern)) invalid('pattern', pattern, 'start it with "/"')
    return this.#prefix + pattern
  }

  #add(method: string, pattern: string, links: unknown[], isPrefix?: boolean): void {
    const route = this.#route(method, pattern, links, isPrefix)
    this.table.tree.add(route)
    this.table.routes.push(route)
  }

  #route(method: string, pattern: string, links: unknown[], isPrefix?: boolean): Route {
    if (!links.length) invalid('route', pattern, 'give it a handler')
    const own = install(this.table, links, 'route')
    return {
      method,
      pattern,
      isPrefix,
      links: () => [...this.#stacks, own].flat(),
    }
  }
}

/** Checks each function and appends it to `list`. */
export function install(
  table: Table,
  links: unknown[],
  place: Place = 'route',
  list: Link[] = [],
): Link[] {
  if (table.chain) throw new TypeError('Too late: register before the first request')
  for (const link of links as Link[]) {
    if (typeof link !== 'function') invalid('handler', link, 'use a function')
    link.onInstall?.(place, list, table)
    list.push(link)
  }
  return list
}
