import { testTypeProjects } from 'test-support/type-projects'

testTypeProjects('TypeScript 5.9')
