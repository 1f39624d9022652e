/**
 * `Then` if the condition is known to hold, and otherwise `Else`. Nothing can be assigned to a
 * conditional type that waits for a type parameter, which would rule out generic helpers. A lookup
 * that waits is read by its key's constraint, which here is `string`.
 */
export type IfKnown<Condition, Then, Else> = ({ holds: Then } & { [other: string]: Else })[[
  Condition,
] extends [true]
  ? 'holds'
  : string]

/** Makes an argument an error with this message, unless there is no message. */
export type Objection<Message> = IfKnown<[Message] extends [never] ? false : true, Message, unknown>
