// The data, in memory.

export interface User {
  username: string
  email: string
  bio: string
  passwordHash: string
  follows: Set<User>
}

export interface Comment {
  id: number
  body: string
  author: User
}

export interface Article {
  slug: string
  title: string
  body: string
  tagList: string[]
  author: User
  comments: Comment[]
  /** Each is told of every new comment. */
  readers: Set<(comment: Comment) => void>
}

export const store = {
  users: new Map<string, User>(),
  usersByToken: new Map<string, User>(),
  articles: new Map<string, Article>(),
  lastCommentId: 0,
}

export const profileOf = (user: User, viewer?: User) => ({
  username: user.username,
  bio: user.bio,
  following: viewer?.follows.has(user) ?? false,
})
