import { HttpError } from '../../http/http-error.ts'
import type { SchemaIssue } from './standard-schema.ts'

export type Part = 'params' | 'query' | 'headers' | 'json' | 'form'

const MAX_ISSUES = 100

export interface ValidationIssue {
  in: Part
  path: PropertyKey[]
  message: string
}

/** What `validate` gives to `onRefuse`: 400 or 415. */
export class ValidationError extends HttpError {
  /** The schema's first hundred. Empty for a body that could not be read at all. */
  readonly issues: ValidationIssue[]

  constructor(status: number, message: string, issues: ValidationIssue[] = [], cause?: unknown) {
    super(status, message, cause === undefined ? undefined : { cause })
    this.issues = issues
  }
}

export const pathOf = ({ path = [] }: SchemaIssue): PropertyKey[] =>
  Array.from(path, (step) => (typeof step === 'object' ? step.key : step))

export const listIssues = (part: Part, issues: readonly SchemaIssue[]): ValidationIssue[] =>
  issues
    .slice(0, MAX_ISSUES)
    .map((issue) => ({ in: part, path: pathOf(issue), message: issue.message }))
