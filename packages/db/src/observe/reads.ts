import { isFields, oneOrMany } from './arguments.js'
import type { ModelNode } from './model-graph.js'

/** Adds the models that a call reaches through relations in its filter, order and selection. */
export function addRelatedReads(model: ModelNode, args: unknown, reads: Set<string>): void {
  if (!isFields(args) || model.relations.size === 0) return
  addFilter(model, args.where, reads)
  addFilter(model, args.cursor, reads)
  addFilter(model, args.orderBy, reads)
  addSelection(model, args.select, reads)
  addSelection(model, args.include, reads)
}

function addSelection(model: ModelNode, selection: unknown, reads: Set<string>): void {
  if (!isFields(selection)) return
  for (const key in selection) {
    const value = selection[key]
    if (!value) continue
    const target = model.relations.get(key)?.target
    if (target) {
      reads.add(target.readsAs)
      addRelatedReads(target, value, reads)
    } else if (key === '_count') {
      if (isFields(value) && value.select) addSelection(model, value.select, reads)
      else for (const it of model.relations.values()) if (it.isList) reads.add(it.target.readsAs)
    }
  }
}

/** Keys whose value is another filter on the same model. */
const OPERATORS = new Set(['AND', 'OR', 'NOT', 'some', 'every', 'none', 'is', 'isNot'])

/** Walks a `where` or an `orderBy`: both name relations by their fields. */
function addFilter(model: ModelNode, filters: unknown, reads: Set<string>): void {
  if (filters === undefined) return
  for (const filter of oneOrMany(filters)) {
    for (const key in filter) {
      const value = filter[key]
      if (value === undefined) continue
      const target = model.relations.get(key)?.target
      if (target) {
        reads.add(target.readsAs)
        addFilter(target, value, reads)
      } else if (OPERATORS.has(key)) {
        addFilter(model, value, reads)
      }
    }
  }
}
