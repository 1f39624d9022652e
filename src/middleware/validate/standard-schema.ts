// The part of Standard Schema, version 1, that `validate` relies on.
import type { Expectation } from '../../config/options.ts'

export interface SchemaIssue {
  readonly message: string
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined
}

export type SchemaResult =
  | { readonly value: unknown; readonly issues?: undefined }
  | { readonly issues: readonly SchemaIssue[] }

export interface Schema {
  readonly '~standard': {
    readonly validate: (value: unknown) => SchemaResult | Promise<SchemaResult>
    readonly types?: { readonly input?: unknown; readonly output: unknown } | undefined
  }
}

export type OutputOf<Given> = Given extends Schema
  ? NonNullable<Given['~standard']['types']>['output']
  : never

export type InputOf<Given> = Given extends Schema
  ? NonNullable<Given['~standard']['types']>['input']
  : never

export const isSchema = (value: unknown): boolean =>
  typeof (value as Schema | null)?.['~standard']?.validate === 'function'

export const aSchema: Expectation = [isSchema, 'a Standard Schema, such as one of Zod or Valibot']
