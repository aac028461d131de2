// What a script does with Open CASCADE to turn an IGES file into STEP solids.
#include "bench/step.h"

#include <BRepBuilderAPI_Sewing.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <IGESControl_Reader.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Writer.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>

namespace
{

constexpr double SEWING_TOLERANCE = 1e-3; // In millimetres.

// Solids are taken as they are.
TopoDS_Compound sew(const TopoDS_Shape &loaded)
{
    BRep_Builder builder;
    TopoDS_Compound result;
    builder.MakeCompound(result);
    for (TopExp_Explorer at(loaded, TopAbs_SOLID); at.More(); at.Next())
        builder.Add(result, at.Current());
    TopExp_Explorer loose(loaded, TopAbs_FACE, TopAbs_SOLID);
    if (!loose.More())
        return result;
    BRepBuilderAPI_Sewing sewing(SEWING_TOLERANCE);
    for (; loose.More(); loose.Next())
        sewing.Add(loose.Current());
    sewing.Perform();
    for (TopExp_Explorer at(sewing.SewedShape(), TopAbs_SHELL); at.More(); at.Next()) {
        if (BRep_Tool::IsClosed(at.Current()))
            builder.Add(result, ShapeFix_Solid().SolidFromShell(TopoDS::Shell(at.Current())));
        else
            builder.Add(result, at.Current());
    }
    for (TopExp_Explorer at(sewing.SewedShape(), TopAbs_FACE, TopAbs_SHELL); at.More(); at.Next())
        builder.Add(result, at.Current());
    return result;
}

} // namespace

bool occt_convert_to_step(const char *input, const char *output)
{
    Message::DefaultMessenger()->ChangePrinters().Clear();
    IGESControl_Reader reader;
    if (reader.ReadFile(input) != IFSelect_RetDone || reader.TransferRoots() == 0)
        return false;
    STEPControl_Writer writer;
    return writer.Transfer(sew(reader.OneShape()), STEPControl_AsIs) == IFSelect_RetDone &&
           writer.Write(output) == IFSelect_RetDone;
}
