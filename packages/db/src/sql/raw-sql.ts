export const COMMENT_OR_QUOTED = /--.*|\/\*[^]*?\*\/|'[^']*'|"[^"]*"|`[^`]*`/g
const ROW_LOCK = /\bfor\s+(no\s+key\s+)?update\b/gi
const WRITE = /\b(insert|update|delete|merge|into)\b|;\s*\S/i
/** Escapes, dollar quotes and nested comments move the end of a quoted part. */
export const UNUSUAL_QUOTING = /\\'|\$[a-z_]*\$|\/\*(?:(?!\*\/)[^])*\/\*/i

/**
 * Whether raw SQL is one SELECT that writes nothing. In doubt it says no. It cannot see into a
 * database function that the SELECT calls.
 */
export function isPlainSelect(sql: string): boolean {
  const code = sql.replace(COMMENT_OR_QUOTED, ' ')
  if (!/^[\s(]*(select|with|values)\b/i.test(code)) return false
  return !WRITE.test((UNUSUAL_QUOTING.test(sql) ? sql : code).replace(ROW_LOCK, ' '))
}
