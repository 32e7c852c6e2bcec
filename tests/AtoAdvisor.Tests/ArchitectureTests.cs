using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AtoAdvisor.Tests;

public class ArchitectureTests
{
    /// <summary>Each may use only those before it.</summary>
    private static readonly string[] Folders =
    [
        "Tuning",
        "Model",
        "Ground",
        "Braking",
        "Planning",
        "Odometry",
        "Estimation",
        "Journeys",
        "Commands",
        "Supervision",
        "Advising",
        "Duties",
    ];

    private static readonly string Core = Repo.File("src/AtoAdvisor.Core");

    [Fact]
    public void The_folders_of_the_core_depend_on_each_other_in_one_direction()
    {
        (string User, string Used, string Place)[] uses = [.. Uses()];

        Assert.Equal(Folders.Order(), uses.Select(use => use.User).Distinct().Order());
        Assert.Contains(uses, use => use is { User: "Advising", Used: "Odometry" });
        Assert.Empty(
            uses.Where(use => Folders.IndexOf(use.Used) > Folders.IndexOf(use.User)).Select(use => use.Place).Distinct()
        );
    }

    /// <summary>
    /// By the compiler's own binding, since shipped types keep namespaces that are not their folders'.
    /// </summary>
    private static IEnumerable<(string User, string Used, string Place)> Uses()
    {
        SyntaxTree[] sources =
        [
            .. Directory
                .GetFiles(Core, "*.cs", SearchOption.AllDirectories)
                .Where(path => FolderOf(path) is not ("bin" or "obj"))
                .Select(path => CSharpSyntaxTree.ParseText(File.ReadAllText(path), path: path)),
        ];
        SyntaxTree usings = CSharpSyntaxTree.ParseText(
            "global using System; global using System.Collections.Generic; global using System.Linq; global using System.Threading;"
        );
        IEnumerable<MetadataReference> runtime = Directory
            .GetFiles(Path.GetDirectoryName(typeof(object).Assembly.Location), "System.*.dll")
            .Where(path => !path.Contains("Native"))
            .Select(path => MetadataReference.CreateFromFile(path));
        var compilation = CSharpCompilation.Create("Core", [usings, .. sources], runtime);
        foreach (SyntaxTree source in sources)
        {
            SemanticModel model = compilation.GetSemanticModel(source);
            foreach (SimpleNameSyntax name in source.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>())
            {
                if (
                    model.GetSymbolInfo(name).Symbol is
                    { Kind: not SymbolKind.Namespace, Locations: [{ IsInSource: true }, ..] } symbol
                )
                {
                    // A partial type belongs to the lowest of its folders.
                    string used = symbol
                        .Locations.Select(declared => FolderOf(declared.SourceTree.FilePath))
                        .MinBy(folder => Folders.IndexOf(folder));
                    yield return (FolderOf(source.FilePath), used, $"{Path.GetFileName(source.FilePath)} uses {name}");
                }
            }
        }
    }

    private static string FolderOf(string path) =>
        Path.GetRelativePath(Core, path).Split(Path.DirectorySeparatorChar)[0];
}
