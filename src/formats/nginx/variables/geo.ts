// `geo`: a variable whose value depends on the client's address.
import { HttpError } from '../../../http/http-error.ts'
import { type IpRange, inRange, parseEndpoint } from '../../../url/ip.ts'
import { rejectRule } from '../../reading/invalid-rule.ts'
import type { DirectiveTypes } from '../config/loader.ts'
import type { Directive } from '../syntax/parse.ts'
import { parseAddressRange } from '../syntax/values.ts'
import { parseVariableName } from './index.ts'
import { assign, fill, type VariableScope } from './template.ts'

export const GEO_DIRECTIVES: DirectiveTypes = {
  geo: {
    within: ['http'],
    args: [1, 2],
    hasBlock: true,
    isDeclaration: true,
    load(directive, _, loader) {
      const { args, block = [] } = directive
      const name = parseVariableName(args.at(-1) as string)
      const address = loader.variables.parse(args.length > 1 ? (args[0] as string) : '$remote_addr')
      const networks: { range: IpRange; value: string }[] = []
      let fallback = ''
      let isBroken = false

      function add({ name: key, args: [value, ...extra], problem }: Directive): void {
        if (problem) rejectRule(problem)
        if (value === undefined || extra.length > 0 || /^(?:proxy|delete)$/.test(key)) {
          rejectRule(
            'only networks and default are supported: write an entry as 192.0.2.0/24 VALUE;',
          )
        }
        if (key === 'default') fallback = value
        else networks.push({ range: parseAddressRange(key), value })
      }
      const markBroken = (): void => {
        isBroken = true
      }
      for (const entry of block) loader.attempt(entry, () => add(entry), markBroken, directive)
      // The narrowest network wins, and of two equal ones the later.
      networks.reverse().sort((a, b) => Number(a.range.hostBits - b.range.hostBits))

      function read(scope: VariableScope): string {
        if (isBroken) throw new HttpError(403, 'Forbidden')
        assign(scope, name, [fallback])
        const ip = parseEndpoint(fill(address, scope))
        const network =
          ip === undefined ? undefined : networks.find(({ range }) => inRange(ip, range))
        return assign(scope, name, [network?.value ?? fallback])
      }
      loader.variables.computed.set(name, { read })
    },
  },
}
