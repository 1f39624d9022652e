import { expect, test } from 'vitest'
import { typeErrors } from '../support/typecheck.js'

test('the public types accept right programs and refuse wrong ones', () => {
  expect(typeErrors(['test/types/api.ts', 'worker/app.ts'])).toBe('')
})
