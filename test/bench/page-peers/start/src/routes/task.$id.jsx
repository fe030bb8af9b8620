import { createFileRoute } from '@tanstack/react-router'

export const Route = createFileRoute('/task/$id')({ component: () => null })
