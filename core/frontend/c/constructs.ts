import { byWord } from '../../model/util/collections.ts';
import { InputError } from '../../model/util/errors.ts';
import { words } from './keywords.ts';
import type { Site } from './tokens.ts';

// Each of the grammar's node types is in one of these lists, as is each that a stand-in disguises.

export const IMPLEMENTED = words(`abstract_array_declarator abstract_function_declarator
  abstract_parenthesized_declarator abstract_pointer_declarator alignof_expression argument_list
  array_declarator assignment_expression binary_expression bitfield_clause break_statement
  call_expression case_statement cast_expression char_literal character comma_expression
  compound_literal_expression compound_statement concatenated_string conditional_expression
  continue_statement declaration do_statement else_clause enum_specifier enumerator enumerator_list
  escape_sequence expression_statement field_declaration field_declaration_list field_designator
  field_expression field_identifier for_statement function_declarator function_definition
  goto_statement identifier if_statement init_declarator initializer_list initializer_pair
  labeled_statement number_literal parameter_declaration parameter_list parenthesized_declarator
  parenthesized_expression pointer_declarator pointer_expression primitive_type return_statement
  sized_type_specifier sizeof_expression statement_identifier static_assertion
  storage_class_specifier string_content string_literal struct_specifier subscript_designator
  subscript_expression subscript_range_designator switch_statement translation_unit type_definition
  type_descriptor type_identifier type_qualifier typeof_specifier unary_expression update_expression
  while_statement`);

/** The grammar never sees these. They are dealt with as directives, attributes, keywords or names. */
export const READ_EARLIER = words(`alignas_qualifier attribute attribute_declaration
  attribute_specifier attributed_declarator attributed_statement comment extension_expression false
  ms_based_modifier ms_call_modifier ms_declspec_modifier ms_pointer_modifier ms_restrict_modifier
  ms_signed_ptr_modifier ms_unaligned_ptr_modifier ms_unsigned_ptr_modifier null offsetof_expression
  preproc_arg preproc_call preproc_def preproc_defined preproc_directive preproc_elif preproc_elifdef
  preproc_else preproc_function_def preproc_if preproc_ifdef preproc_include preproc_params
  seh_except_clause seh_finally_clause seh_leave_statement seh_try_statement system_lib_string true`);

/** These are refused where the top reaches them. */
export const REFUSED = byWord({
  union_specifier: 'unions are not supported; use casts and shifts',
  computed_goto: 'the address of a label is not supported; write a switch',
  generic_expression: '_Generic is not supported; write the expression for the type that is meant',
  'linkage_specification declaration_list':
    'extern "…" is C++, which is not supported; put it under #ifdef __cplusplus',
  variadic_parameter: 'a variable number of arguments is not supported; list the parameters',
  macro_type_specifier: 'this stands for a type, but is not a macro; define it',
  [`gnu_asm_expression gnu_asm_clobber_list gnu_asm_goto_list gnu_asm_input_operand gnu_asm_qualifier
      gnu_asm_input_operand_list gnu_asm_output_operand gnu_asm_output_operand_list`]:
    'assembly code cannot be synthesised; write it in C',
});

/** For those that are implemented, but not where they stand. */
const MISPLACED = new Map([
  ['case_statement', 'this case is not directly inside its switch; move it there'],
  ['function_definition', 'a function inside a function is not supported; define it outside'],
]);

export function unsupported({ type, span }: Site & { readonly type: string }): InputError {
  const general = `this ${type.replaceAll('_', ' ')} is not supported here; remove it, or write it in standard C`;
  return new InputError(REFUSED.get(type) ?? MISPLACED.get(type) ?? general, span);
}
