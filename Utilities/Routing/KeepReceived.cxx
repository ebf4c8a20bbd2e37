// storescp acknowledges what is not yet on the disk, Orthanc drops what has the UIDs of something older, and both may
// ask for a lossy syntax. Both receive through DCMTK, so preloaded into them this mends all three.
#include "despeckleDicomDigest.h"
#include "despeckleDicomTags.h"
#include "despeckleStagedOutput.h"

#include <dcmtk/dcmdata/dcfilefo.h>
#include <dcmtk/dcmnet/dimse.h>

#include <dlfcn.h>
#include <sys/prctl.h>

#include <algorithm>
#include <csignal>
#include <iostream>

namespace
{
using namespace despeckle;

/** The library's function, in whose place ours stands. */
template <typename TFunction>
TFunction *
Original(TFunction * ours)
{
  Dl_info symbol{};
  dladdr(reinterpret_cast<void *>(ours), &symbol);
  return reinterpret_cast<TFunction *>(dlsym(RTLD_NEXT, symbol.dli_sname));
}

bool
IsLossless(std::string_view syntax)
{
  const std::array lossless{ UID_LittleEndianImplicitTransferSyntax, UID_LittleEndianExplicitTransferSyntax,
                             UID_BigEndianExplicitTransferSyntax,    UID_DeflatedExplicitVRLittleEndianTransferSyntax,
                             UID_RLELosslessTransferSyntax,          UID_JPEGProcess14TransferSyntax,
                             UID_JPEGProcess14SV1TransferSyntax,     UID_JPEGLSLosslessTransferSyntax,
                             UID_JPEG2000LosslessOnlyTransferSyntax };
  return std::count(lossless.begin(), lossless.end(), syntax) > 0;
}

/** STUDY/INSTANCE-CONTENT, of three hashes, so that no text of a header becomes a name. */
fs::path
NameInSpool(DcmDataset & dataset)
{
  const auto hashOf = [&](const DcmTagKey & first, const DcmTagKey & second) {
    return dicom::Digest().Add(dicom::TextOf(&dataset, first) + '\\' + dicom::TextOf(&dataset, second)).Hex();
  };
  // Without what differs from one transfer of an uncompressed instance to the next.
  dataset.computeGroupLengthAndPadding(EGL_withoutGL, EPD_withoutPadding);
  const E_TransferSyntax own = dataset.getOriginalXfer();
  dicom::Digest          content;
  dicom::Serialize(dataset,
                   dataset.canWriteXfer(EXS_LittleEndianImplicit, own) ? EXS_LittleEndianImplicit : own,
                   [&](const void * bytes, std::size_t count) { content.Add(bytes, count); });
  return fs::path(hashOf(DCM_PatientID, DCM_StudyInstanceUID)) /
         (hashOf(DCM_SeriesInstanceUID, DCM_SOPInstanceUID).substr(0, 16) + "-" + content.Hex());
}

void
Keep(DcmDataset & dataset, const fs::path & received)
{
  const fs::path target = received / NameInSpool(dataset);
  if (!IsTaken(target))
  {
    Ledger                 ledger;
    StagedOutput           output(target, {}, ledger);
    DcmFileFormat          file(&dataset);
    const E_TransferSyntax own = dataset.getOriginalXfer();
    dicom::Serialize(file,
                     own == EXS_DeflatedLittleEndianExplicit ? EXS_LittleEndianExplicit : own,
                     [&](const void * bytes, std::size_t count) { output.Write(bytes, count); });
    output.Commit(false);
  }
  // Also if it was there, since whoever put it there may have been killed before this.
  for (const fs::path & folder : { FolderOf(target), received })
  {
    if (const std::error_code error = os::Flush(folder))
    {
      ThrowUnwritable(folder, error);
    }
  }
}

struct Server
{
  DIMSE_StoreProviderCallback callback;
  void *                      data;
};

/** What the server refuses stays refused. */
void
KeepBeforeAnswering(void *                  context,
                    T_DIMSE_StoreProgress * progress,
                    T_DIMSE_C_StoreRQ *     request,
                    char *                  fileName,
                    DcmDataset **           dataset,
                    T_DIMSE_C_StoreRSP *    response,
                    DcmDataset **           detail)
{
  const Server & server = *static_cast<Server *>(context);
  server.callback(server.data, progress, request, fileName, dataset, response, detail);
  if (progress->state != DIMSE_StoreEnd ||
      (response->DimseStatus != STATUS_Success && !DICOM_WARNING_STATUS(response->DimseStatus)))
  {
    return;
  }
  try
  {
    const char * received = std::getenv("DESPECKLE_RECEIVED");
    if (received == nullptr || dataset == nullptr || *dataset == nullptr)
    {
      throw std::logic_error("the server was not started by the relay");
    }
    Keep(**dataset, received);
  }
  catch (const std::exception & error)
  {
    std::cerr << "an instance is refused: " << error.what() << '\n';
    response->DimseStatus = STATUS_STORE_Refused_OutOfResources;
  }
}
} // namespace

// NOLINTBEGIN(readability-identifier-naming, readability-inconsistent-declaration-parameter-name): DCMTK's names
OFCondition
DIMSE_storeProvider(T_ASC_Association *         association,
                    T_ASC_PresentationContextID context,
                    T_DIMSE_C_StoreRQ *         request,
                    const char *                fileName,
                    int                         writesMetaHeader,
                    DcmDataset **               dataset,
                    DIMSE_StoreProviderCallback callback,
                    void *                      data,
                    T_DIMSE_BlockingMode        blocking,
                    int                         timeout)
{
  Server server{ callback, data };
  return Original(DIMSE_storeProvider)(association,
                                       context,
                                       request,
                                       fileName,
                                       writesMetaHeader,
                                       dataset,
                                       KeepBeforeAnswering,
                                       &server,
                                       blocking,
                                       timeout);
}

OFCondition
ASC_acknowledgeAssociation(T_ASC_Association * association, void ** answer, unsigned long * answerLength)
{
  // A child of a killed storescp would keep the port from the next one.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (int number = 0; number < ASC_countPresentationContexts(association->params); ++number)
  {
    T_ASC_PresentationContext context{};
    ASC_getPresentationContext(association->params, number, &context);
    const auto * const first = std::cbegin(context.proposedTransferSyntaxes);
    const auto * const lossless = std::find_if(first, first + context.transferSyntaxCount, IsLossless);
    if (context.resultReason == ASC_P_ACCEPTANCE && !IsLossless(context.acceptedTransferSyntax) &&
        lossless != first + context.transferSyntaxCount)
    {
      ASC_acceptPresentationContext(
        association->params, context.presentationContextID, *lossless, context.acceptedRole);
    }
  }
  return Original(ASC_acknowledgeAssociation)(association, answer, answerLength);
}
// NOLINTEND(readability-identifier-naming, readability-inconsistent-declaration-parameter-name)

/** For the relay. Empty if the file is no whole DICOM. The text lasts until the next call. */
extern "C" const char *
NameOfFileInSpool(const char * path)
{
  static std::string name;
  try
  {
    DcmFileFormat file;
    name = file.loadFile(path).good() ? NameInSpool(*file.getDataset()).string() : "";
  }
  catch (const std::exception &)
  {
    name.clear();
  }
  return name.c_str();
}
