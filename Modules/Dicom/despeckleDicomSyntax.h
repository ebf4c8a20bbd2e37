#ifndef despeckleDicomSyntax_h
#define despeckleDicomSyntax_h

#include <dcmtk/config/osconfig.h>
#include <dcmtk/dcmdata/dcxfer.h>

// What DCMTK 3.6.9 renamed.
namespace despeckle::dicom
{
inline bool
MayBeLossy(E_TransferSyntax syntax)
{
#if PACKAGE_VERSION_NUMBER >= 369
  return DcmXfer(syntax).isPixelDataLossyCompressed();
#else
  return DcmXfer(syntax).isLossy();
#endif
}

inline bool
IsEncapsulated(E_TransferSyntax syntax)
{
#if PACKAGE_VERSION_NUMBER >= 369
  return DcmXfer(syntax).usesEncapsulatedFormat();
#else
  return DcmXfer(syntax).isEncapsulated();
#endif
}
} // namespace despeckle::dicom

#endif
