using System.Collections.Immutable;
using System.Reflection;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Diagnostics;

namespace JoinGen.Compiler.Tests.Editor;

/// <summary>A project in a Roslyn workspace that finds the generator, the analyzers and the fixes in a folder of plug-ins, as an editor does.</summary>
internal sealed class EditorSession : IDisposable
{
    private readonly AdhocWorkspace workspace = new();
    private readonly PlugIns plugIns;
    private readonly DocumentId[] files;
    private Project project;

    public EditorSession(PlugIns plugIns, params string[] sources)
    {
        this.plugIns = plugIns;
        Compilation template = UserProject.Compile(sources);
        project = workspace.AddProject(ProjectInfo.Create(
            ProjectId.CreateNewId(),
            VersionStamp.Default,
            "User",
            "User",
            LanguageNames.CSharp,
            compilationOptions: template.Options,
            parseOptions: UserProject.ParseOptions,
            metadataReferences: [.. template.References, .. sources.Any(source => source.Contains("[Durable", StringComparison.Ordinal)) ? Durable.DurableProject.References : []],
            analyzerReferences: plugIns.References));
        project = template.SyntaxTrees.Aggregate(project, (sum, tree) => sum.AddDocument(tree.FilePath, tree.GetText(), filePath: tree.FilePath).Project);
        files = [.. project.DocumentIds.Take(sources.Length)];
    }

    public void Dispose() => workspace.Dispose();

    public void StopGenerator() => project = project.WithAnalyzerReferences(project.AnalyzerReferences.Where(reference => reference.GetGenerators(LanguageNames.CSharp).IsEmpty));

    public async Task<string> TextAsync(int file = 0) => (await project.GetDocument(files[file])!.GetTextAsync()).ToString();

    /// <summary>All that the compiler and the analyzers show, in source order.</summary>
    public async Task<Diagnostic[]> DiagnosticsAsync()
    {
        Compilation compilation = (await project.GetCompilationAsync())!;
        ImmutableArray<DiagnosticAnalyzer> analyzers = [.. project.AnalyzerReferences.SelectMany(reference => reference.GetAnalyzers(LanguageNames.CSharp))];
        return
        [
            .. (await compilation.WithAnalyzers(analyzers).GetAllDiagnosticsAsync())
                .Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Hidden)
                .OrderBy(diagnostic => diagnostic.Location.SourceTree?.FilePath, StringComparer.Ordinal)
                .ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start),
        ];
    }

    /// <summary>The titles of the fixes for the first diagnostic with an id.</summary>
    public async Task<string[]> MenuAsync(string id) => [.. (await OffersAsync(await DiagnosticsAsync(), id)).Select(offer => offer.Action.Title).Order(StringComparer.Ordinal)];

    /// <summary>Applies the fix with a title to the first diagnostic with an id, or with Fix All to a scope.</summary>
    public async Task ApplyAsync(string id, string title, FixAllScope? scope = null)
    {
        Diagnostic[] diagnostics = await DiagnosticsAsync();
        List<Offer> offers = await OffersAsync(diagnostics, id);
        Offer? offer = offers.Find(offer => offer.Action.Title == title);
        Assert.True(offer is not null, $"The menu has only: {string.Join("; ", offers.Select(other => other.Action.Title))}");
        CodeAction action = scope is null ? offer.Action : (await offer.Provider.GetFixAllProvider()!.GetFixAsync(
            new FixAllContext(offer.Document, offer.Provider, scope.Value, offer.Action.EquivalenceKey, [id], new Known([.. diagnostics.Where(diagnostic => diagnostic.Id == id)]), default)))!;
        project = (await action.GetOperationsAsync(default)).OfType<ApplyChangesOperation>().Single().ChangedSolution.GetProject(project.Id)!;
    }

    private async Task<List<Offer>> OffersAsync(Diagnostic[] diagnostics, string id)
    {
        Diagnostic? diagnostic = diagnostics.FirstOrDefault(diagnostic => diagnostic.Id == id);
        Assert.True(diagnostic is not null, $"No {id} among: {string.Join("\n", diagnostics.AsEnumerable())}");
        Document document = project.GetDocument(diagnostic.Location.SourceTree)!;
        List<Offer> offers = [];
        IEnumerable<CodeFixProvider> providers = plugIns.References.SelectMany(reference => reference.GetAssembly().GetExportedTypes())
            .Where(type => type.GetCustomAttribute<ExportCodeFixProviderAttribute>() is not null)
            .Select(type => (CodeFixProvider)Activator.CreateInstance(type)!);
        foreach (CodeFixProvider provider in providers.Where(provider => provider.FixableDiagnosticIds.Contains(id)))
        {
            await provider.RegisterCodeFixesAsync(new CodeFixContext(document, diagnostic, (action, _) => offers.Add(new Offer(provider, action, document)), default));
        }

        return offers;
    }

    private sealed record Offer(CodeFixProvider Provider, CodeAction Action, Document Document);

    private sealed class Known(Diagnostic[] diagnostics) : FixAllContext.DiagnosticProvider
    {
        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken) => Task.FromResult(diagnostics.AsEnumerable());

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) =>
            Task.FromResult(diagnostics.Where(diagnostic => !diagnostic.Location.IsInSource));

        public override Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken) =>
            Task.FromResult(diagnostics.Where(diagnostic => diagnostic.Location.SourceTree?.FilePath == document.FilePath));
    }
}
