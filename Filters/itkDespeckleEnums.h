// SPDX-License-Identifier: Apache-2.0
#ifndef itkDespeckleEnums_h
#define itkDespeckleEnums_h

#include "despeckleChoices.h"

namespace itk
{
/** \class DespeckleEnums
 * \brief In Python it holds the choices, under names such as Look_Natural, as ITK's own classes of enums do.
 * \ingroup Despeckle
 */
class DespeckleEnums
{};
} // namespace itk

#endif
