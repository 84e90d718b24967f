using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeRefactorings;
using Microsoft.CodeAnalysis.Completion;
using Microsoft.CodeAnalysis.Host.Mef;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Compiler.Tests.Editor;

/// <summary>Completion and the refactoring, from the folder of plug-ins that the package check names.</summary>
public sealed class WritingEditorTests
{
    private const string Class = """
        public sealed record Settings(int Size);
        public partial class Till(Settings settings)
        {
            private readonly int limit = settings.Size;
            [Join] public partial void Paid(int id, Settings payment);
            [Join] public partial Task<int> Ask(CancellationToken token);
            [When(PATTERN)] private int Rule(int id) => id + limit;
        }
        """;

    private static readonly System.Reflection.Assembly PlugIn =
        PlugIns.Isolated(Environment.GetEnvironmentVariable("JOINGEN_PLUGINS") ?? AppContext.BaseDirectory).References[^1].GetAssembly();

    private static readonly MefHostServices Host = MefHostServices.Create([.. MefHostServices.DefaultAssemblies, PlugIn]);

    [Theory]
    [InlineData("\"^\"", "Ask() | Paid(id, payment) | oldest | using")]
    [InlineData("\"Ask() & !Pa^\"", "Ask() | Paid(id, payment)")]
    [InlineData("\"Paid(id, _) ^\"", "after | orderby | when")]
    [InlineData("\"Paid(id, ^)\"", "and | false | id | not | null | or | payment | this | true")]
    [InlineData("\"Paid(id, p) when ^\"", "descending | id | orderby | p | this")]
    [InlineData("\"Paid(< this.^\"", "limit | settings")]
    [InlineData("$\"{nameof(Paid)}(< this.settings.^, _)\"", "Size")]
    [InlineData("\"\"\"Paid(_, \"^\")\"\"\"", "")]
    public async Task Completion_offers_what_fits(string pattern, string offers)
    {
        using var workspace = new AdhocWorkspace(Host);
        string source = Class.Replace("PATTERN", pattern);
        Document document = Open(workspace, source.Replace("^", ""));

        CompletionList list = await CompletionService.GetService(document)!.GetCompletionsAsync(document, source.IndexOf('^'));

        Assert.Equal(offers, string.Join(" | ", list.ItemsList.Select(item => item.DisplayText).Order(StringComparer.Ordinal)));
    }

    [Theory]
    [InlineData("\"?Paid(id, { Size: 1 }) & Ask()\"", "$\"?{nameof(Paid)}(id, {{ Size: 1 }}) & {nameof(Ask)}()\"")]
    [InlineData("@\"using Paid(id, _) & Ask\"", "$@\"using {nameof(Paid)}(id, _) & {nameof(Ask)}\"")]
    [InlineData("\"\"\"Paid(id, { Size: 1 }) & Ask()\"\"\"", "$$\"\"\"{{nameof(Paid)}}(id, { Size: 1 }) & {{nameof(Ask)}}()\"\"\"")]
    public async Task The_refactoring_goes_to_nameof_and_back(string plain, string withNameOf)
    {
        Assert.Equal(Class.Replace("PATTERN", withNameOf), await RefactorAsync(Class.Replace("PATTERN", plain)));
        Assert.Equal(Class.Replace("PATTERN", plain), await RefactorAsync(Class.Replace("PATTERN", withNameOf)));
    }

    private static async Task<string> RefactorAsync(string source)
    {
        using var workspace = new AdhocWorkspace(Host);
        Document document = Open(workspace, source);
        var provider = (CodeRefactoringProvider)Activator.CreateInstance(PlugIn.GetExportedTypes().Single(type => type.IsDefined(typeof(ExportCodeRefactoringProviderAttribute), false)))!;
        List<CodeAction> actions = [];

        await provider.ComputeRefactoringsAsync(new CodeRefactoringContext(document, new TextSpan(source.IndexOf("(id,", StringComparison.Ordinal), 0), actions.Add, default));

        Solution changed = (await Assert.Single(actions).GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution;
        return (await changed.GetDocument(document.Id)!.GetTextAsync()).ToString();
    }

    private static Document Open(AdhocWorkspace workspace, string source)
    {
        Compilation template = UserProject.Compile([source]);
        Project project = workspace.AddProject("User", LanguageNames.CSharp).WithMetadataReferences(template.References).WithParseOptions(UserProject.ParseOptions);
        return template.SyntaxTrees.Aggregate(project, (sum, tree) => sum.AddDocument(tree.FilePath, tree.GetText(), filePath: tree.FilePath).Project).Documents.First();
    }
}
