import type { Stage } from '#entities'

export const stages: { id: Stage; label: string; dot: string }[] = [
  { id: 'TODO', label: 'To do', dot: 'bg-slate-400' },
  { id: 'DOING', label: 'Doing', dot: 'bg-amber-500' },
  { id: 'DONE', label: 'Done', dot: 'bg-emerald-500' },
]
