import {
  createContext,
  forwardRef,
  useContext,
  useId,
  type ComponentProps,
  type ReactNode,
} from 'react'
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

/** A field's error, which screen readers announce. It renders nothing while it is empty. */
export function FormError(props: ComponentProps<'div'>): ReactNode {
  if (!props.children) return null
  return <div role="alert" {...props} className={classes('auth-error', props)} />
}
