// This folder holds the conditions from which formats build their rules, and this file defines what
// a condition is. method.ts is the simplest example, and logic.ts combines conditions. The files
// are split by subject, so that an app bundles only the conditions that its formats use.
import type { PartitionKey, Prefilter } from '../index/prefilter.ts'
import type { Regex } from '../regex/compile.ts'
import type { Scope } from '../scope.ts'
import type { Shape } from '../shape.ts'

/** A test of a request. Only `test` is required; the rest helps the index and the tools. */
export interface Condition {
  /** Whether the request matches. It may also replace the scope's captures. */
  test(scope: Scope): MatchResult
  /** Text that every matching path has. A rule without prefilters is tried for every path. */
  prefilters?(): readonly Prefilter[]
  /** Values that every matching request has, such as its host. */
  partitionKeys?(): readonly PartitionKey[]
  /** Without this, `check` cannot build a matching request, and never reports the rule as dead. */
  describe?(): ConditionDescription
  /**
   * For a condition without `describe`: it reads only the path, so a tool can test it on a path.
   */
  readsOnlyPath?: boolean
}

/** It is a Promise only if the condition has to wait, for example to look for a file. */
export type MatchResult = boolean | Promise<boolean>

/** What a condition requires of a request, as data. */
export type ConditionDescription =
  | { kind: 'all' | 'any'; of: readonly Condition[] }
  | { kind: 'path-regex' | 'decoded-path-regex'; regex: Regex }
  /** The pattern is searched in the decoded bytes of the path that follow `prefix`. */
  | { kind: 'byte-regex'; regex: Regex; prefix: string }
  | { kind: 'path-shapes'; shapes: readonly Shape[] }
  | { kind: 'path-glob'; pattern: string }
  | { kind: 'method'; methods: readonly string[] }
  | { kind: 'scheme'; scheme: string }
  | { kind: 'host'; hosts: readonly string[] }
  /** If `value` is undefined, a sample request may use any value. */
  | { kind: 'query'; key: string; value: string | undefined }
