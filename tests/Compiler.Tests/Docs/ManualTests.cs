using System.Reflection;
using System.Text.RegularExpressions;
using JoinGen.Compiler.Tests.Support;
using JoinGen.Testing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Compiler.Tests.Docs;

// Every csharp block of README.md and docs/ is compiled with the generator and the analyzers, and must report nothing.
//
// - A block is a file: usings, top-level statements, then types. System, its usual companions and JoinGen are imported.
// - It sees the types of the earlier blocks on its page. Declaring a name again replaces the earlier type.
// - <!-- given record Order(int Id); --> just before a block adds types that the reader need not see.
// - <!-- reports JG1003 --> just before a block marks it as wrong on purpose. It must report exactly the ids listed,
//   each once or more, and later blocks do not see its types.
// - A block with "// prints TEXT" comments is also run. Its Console.WriteLine calls must print just those lines.
// - <!-- throws --> and a text block, just after a block, give the exception that running it must end with.
public sealed partial class ManualTests
{
    // A type in the global namespace hides System.Console, which tests running beside this one share.
    private const string RecordingConsole = """
        internal static class Console
        {
            public static readonly System.Collections.Concurrent.ConcurrentQueue<string> Lines = new();
            public static void WriteLine(object? value) => Lines.Enqueue(FormattableString.Invariant($"{value}"));
        }
        """;

    private static readonly string Root = FindRoot();
    private static readonly MetadataReference[] Packages =
        [MetadataReference.CreateFromFile(typeof(Explorer).Assembly.Location), MetadataReference.CreateFromFile(typeof(Coordination.Term).Assembly.Location), .. Durable.DurableProject.References];

    private static readonly string[] WebPages = ["docs/hosting.md", "docs/tutorial.md"];

    public static TheoryData<string> Pages => [.. PagePaths];

    public static TheoryData<string, int> Examples
    {
        get
        {
            TheoryData<string, int> examples = [];
            foreach (string page in PagePaths)
            {
                Array.ForEach(Example.In(Read(page)), example => examples.Add(page, example.Line));
            }

            return examples;
        }
    }

    private static IEnumerable<string> PagePaths => Directory
        .EnumerateFiles(Path.Combine(Root, "docs"), "*.md", SearchOption.AllDirectories)
        .Select(path => Path.GetRelativePath(Root, path).Replace('\\', '/'))
        .Prepend("README.md");

    [GeneratedRegex(@"\]\((?!\w+:)([^)#\s]+)[^)\s]*\)")]
    private static partial Regex RelativeLink { get; }

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_does_what_its_page_says(string page, int line)
    {
        Example[] examples = Example.In(Read(page));
        Example example = examples.Single(example => example.Line == line);
        UserProject project = Build([.. example.Files(examples)], record: example.IsRun, isWeb: WebPages.Contains(page));

        // An example may rightly search a few messages, so the suggestion for that counts only where the page shows it.
        IEnumerable<Diagnostic> ours = (await project.AnalyzeAsync()).Where(diagnostic => diagnostic.Id != "JG2011" || example.Reports.Contains(diagnostic.Id));
        Diagnostic[] reported = [.. project.CompilerDiagnostics, .. ours];
        Assert.True(
            reported.Select(diagnostic => diagnostic.Id).Distinct().Order(StringComparer.Ordinal).SequenceEqual(example.Reports),
            $"{page}:{line} should report [{string.Join(", ", example.Reports)}], and reports:\n{string.Join<Diagnostic>('\n', reported)}");

        if (example.Throws is not "")
        {
            Exception thrown = await Assert.ThrowsAnyAsync<Exception>(() => RunAsync(project.Load()));
            string printed = $"{thrown.GetType()} : {thrown.Message}".ReplaceLineEndings("\n");
            Assert.True(printed == example.Throws, $"{page}:{line} throws something else:\n{printed}");
        }
        else if (example.IsRun)
        {
            Assert.Equal(example.Prints, await RunAsync(project.Load()));
        }
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Links_lead_to_files(string page) => Assert.DoesNotContain(
        RelativeLink.Matches(Read(page)).Select(link => link.Groups[1].Value),
        target => !Path.Exists(Path.Combine(Root, Path.GetDirectoryName(page)!, target)));

    [Fact]
    public void The_readme_shows_the_class_of_the_checkout_sample()
    {
        static string ClassIn(string code) => SyntaxFactory.ParseCompilationUnit(code).DescendantNodes().OfType<ClassDeclarationSyntax>().Single().ToString();

        Assert.Equal(ClassIn(Read("samples/Checkout/Checkout.cs")), ClassIn(Example.In(Read("README.md"))[^1].Code));
    }

    [Theory]
    [InlineData("Data.cs")]
    [InlineData("Pairing.cs")]
    [InlineData("Program.cs")]
    public void The_hosting_page_has_the_files_of_the_webhooks_sample(string file) =>
        Assert.Contains(Read($"samples/Webhooks/{file}"), Read("docs/hosting.md"), StringComparison.Ordinal);

    [Fact]
    public void Comments_belong_to_the_block_that_follows_them()
    {
        Example[] page = Example.In("""
            <!-- given record A; -->
            ```csharp
            Console.WriteLine(1); // prints 1
            record B;
            ```
            <!-- reports JG2, JG1 -->

            ```csharp
            record Wrong;
            ```
            ```sh
            dotnet test
            ```
            ```csharp
            record B(int X);
            ```
            """);

        Assert.Equal([2, 8, 14], page.Select(example => example.Line));
        Assert.Equal(["1"], page[0].Prints);
        Assert.Equal(["JG1", "JG2"], page[1].Reports);
        Assert.Equal(["record B(int X);", "record A;"], page[2].Files(page).SelectMany(file => file.Members).Select(member => member.ToString()));
    }

    private static UserProject Build(CompilationUnitSyntax[] files, bool record, bool isWeb)
    {
        CSharpCompilation compilation = UserProject
            .Compile([.. files.Select(file => file.ToFullString()), record ? RecordingConsole : "", isWeb ? WebProject.Usings : ""])
            .AddReferences(isWeb ? [Packages[0], .. WebProject.References] : Packages)
            .At(OptimizationLevel.Debug);
        bool isProgram = files.Any(file => file.Members.Any(SyntaxKind.GlobalStatement));
        return new UserProject(isProgram ? compilation.WithOptions(compilation.Options.WithOutputKind(OutputKind.ConsoleApplication)) : compilation);
    }

    private static async Task<IEnumerable<string>> RunAsync(Assembly program)
    {
        await Task.Run(() => program.EntryPoint!.Invoke(null, BindingFlags.DoNotWrapExceptions, null, [Array.Empty<string>()], null))
            .WaitAsync(TimeSpan.FromMinutes(1));
        return (IEnumerable<string>)program.GetType("Console")!.GetField("Lines")!.GetValue(null)!;
    }

    internal static string PathOf(string path) => Path.Combine(Root, path);

    internal static string Read(string path) => File.ReadAllText(PathOf(path)).ReplaceLineEndings("\n");

    private static string FindRoot()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "JoinGen.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? throw new InvalidOperationException($"No folder above {AppContext.BaseDirectory} holds JoinGen.sln.");
    }
}
