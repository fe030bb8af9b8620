import {
  createContext,
  forwardRef,
  useContext,
  useId,
  type ComponentProps,
  type ReactNode,
} from 'react'
import type { FieldErrors } from 'react-hook-form'
import { Styles } from '../styles.js'

const ControlId = /* @__PURE__ */ createContext<string | undefined>(undefined)

function classes(own: string, { className }: { className?: string }): string {
  return className ? `${own} ${className}` : own
}

/**
 * Holds one control, and ties its `FormLabel` to it.
 *
 * @example
 * <FormItemGroup>
 *   <FormLabel>Address</FormLabel>
 *   <FormInput {...form.register('address')} />
 * </FormItemGroup>
 */
export function FormItemGroup(props: ComponentProps<'div'>): ReactNode {
  return (
    <ControlId.Provider value={useId()}>
      <Styles />
      <div {...props} className={classes('auth-group', props)} />
    </ControlId.Provider>
  )
}

/** A `<label>` in the forms' style. */
export function FormLabel(props: ComponentProps<'label'>): ReactNode {
  return (
    <label htmlFor={useContext(ControlId)} {...props} className={classes('auth-label', props)} />
  )
}

/** An `<input>` in the forms' style. */
export const FormInput = /* @__PURE__ */ forwardRef<HTMLInputElement, ComponentProps<'input'>>(
  (props, ref) => (
    <input
      id={useContext(ControlId)}
      {...props}
      ref={ref}
      className={classes('auth-input', props)}
    />
  ),
) as (props: ComponentProps<'input'>) => ReactNode

/** A `<textarea>` in the forms' style. */
export const FormTextarea = /* @__PURE__ */ forwardRef<
  HTMLTextAreaElement,
  ComponentProps<'textarea'>
>((props, ref) => (
  <textarea
    id={useContext(ControlId)}
    {...props}
    ref={ref}
    className={classes('auth-input', props)}
  />
)) as (props: ComponentProps<'textarea'>) => ReactNode

interface FormErrorProps extends Omit<ComponentProps<'div'>, 'children'> {
  // In a form whose fields it does not know, react-hook-form types even `.message` as an error.
  children?: ReactNode | FieldErrors[string]
}

/**
 * A field's error, or its message, which screen readers announce. It renders nothing while empty.
 *
 * @example
 * <FormError>{form.formState.errors.address?.message}</FormError>
 */
export function FormError({ children, ...props }: FormErrorProps): ReactNode {
  const isError = typeof children === 'object' && children !== null && 'message' in children
  const content = (isError ? children.message : children) as ReactNode
  if (!content) return null
  return (
    <div role="alert" {...props} className={classes('auth-error', props)}>
      {content}
    </div>
  )
}
