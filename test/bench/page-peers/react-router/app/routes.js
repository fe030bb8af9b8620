import { route } from '@react-router/dev/routes'

export default [route('rows/:count', './rows.jsx'), route('task/:id', './task.jsx')]
