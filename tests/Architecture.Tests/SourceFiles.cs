using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using TypeDefinition = Mono.Cecil.TypeDefinition;

namespace Ng911.Architecture.Tests;

/// <summary>Finds the files that declare a type, from a portable PDB.</summary>
internal sealed class SourceFiles(string pdb) : IDisposable
{
    // The compiler writes a record of this kind for each file of a type that none of its methods points to.
    private static readonly Guid TypeDefinitionDocuments = new("932E74BC-DBA9-4478-8D46-0F32A7BAB3D3");

    private readonly MetadataReaderProvider _provider = MetadataReaderProvider.FromPortablePdbStream(File.OpenRead(pdb));

    private MetadataReader Reader => _provider.GetMetadataReader();

    public IEnumerable<string> Of(TypeDefinition type) =>
        DocumentsOf(type).Distinct().Select(document => Reader.GetString(Reader.GetDocument(document).Name));

    public void Dispose() => _provider.Dispose();

    private List<DocumentHandle> DocumentsOf(TypeDefinition type)
    {
        var documents = type.NestedTypes.SelectMany(DocumentsOf).ToList();
        foreach (var method in type.Methods)
        {
            var handle = MetadataTokens.MethodDefinitionHandle((int)method.MetadataToken.RID);
            documents.AddRange(Reader.GetMethodDebugInformation(handle).GetSequencePoints().Select(point => point.Document));
        }

        foreach (var handle in Reader.GetCustomDebugInformation(MetadataTokens.EntityHandle(type.MetadataToken.ToInt32())))
        {
            var record = Reader.GetCustomDebugInformation(handle);
            if (Reader.GetGuid(record.Kind) == TypeDefinitionDocuments)
            {
                var rows = Reader.GetBlobReader(record.Value);
                while (rows.RemainingBytes > 0)
                {
                    documents.Add(MetadataTokens.DocumentHandle(rows.ReadCompressedInteger()));
                }
            }
        }

        return documents;
    }
}
