using System.Collections.Immutable;
using JoinGen.Coordination.Akl.Syntax;
using JoinGen.Coordination.Bach.Syntax;
using JoinGen.Coordination.Reading;
using JoinGen.Coordination.Respect.Syntax;
using JoinGen.Coordination.ToolBus.Syntax;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace JoinGen.Coordination.Analyzers;

/// <summary>Reports the first error, or else the warnings, in each script that a project lists in <c>AdditionalFiles</c>.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ScriptAnalyzer : DiagnosticAnalyzer
{
    private const string Help = "docs/tool.md#errors";

    private static readonly DiagnosticDescriptor Syntax =
        new(
            ScriptErrors.Syntax,
            "The script has a syntax error",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Error,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor TooLarge =
        new(
            ScriptErrors.TooLarge,
            "The script is past a limit",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Error,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor Unreadable =
        new(
            ScriptErrors.Unreadable,
            "A file cannot be read or included",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Error,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor Meaningless =
        new(
            ScriptErrors.Meaningless,
            "The script says something that its language does not have",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Error,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor Unbound =
        new(
            ScriptErrors.Unbound,
            "A variable can be used before anything binds it",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor Unheard =
        new(
            ScriptErrors.Unheard,
            "No process receives a message",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor Unsubscribed =
        new(
            ScriptErrors.Unsubscribed,
            "A note is read without a subscription",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    private static readonly DiagnosticDescriptor NoProcedure =
        new(
            ScriptErrors.NoProcedure,
            "A procedure is called and not defined",
            "{0}",
            "JoinGen",
            DiagnosticSeverity.Warning,
            isEnabledByDefault: true,
            helpLinkUri: Help);

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
        [Syntax, TooLarge, Unreadable, Meaningless, Unbound, Unheard, Unsubscribed, NoProcedure];

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterAdditionalFileAction(Analyze);
    }

    private static bool HasExtension(AdditionalText file, string extension) =>
        file.Path.EndsWith(extension, StringComparison.OrdinalIgnoreCase);

    private void Analyze(AdditionalFileAnalysisContext context)
    {
        var files = new ProjectScripts(context.Options.AdditionalFiles, context.CancellationToken);
        AdditionalText file = context.AdditionalFile;
        try
        {
            if (HasExtension(file, ".bacht"))
            {
                BachSyntax.Read(files.Read(file));
            }
            else if (HasExtension(file, ".rsp"))
            {
                SceneReader.Read(files.Read(file), files.Include);
            }
            else if (HasExtension(file, ".akl"))
            {
                AklReader program = AklReader.ReadProgram(files.Read(file), files.Include);
                program.Warnings.ForEach(warning => Report(context, files, warning));
            }
            else if (HasExtension(file, ".tb"))
            {
                BusChecks.Warnings(new BusProgram(files.Read(file))).ForEach(warning => Report(context, files, warning));
            }
        }
        catch (ScriptException error) when (error.Path == file.Path)
        {
            // A part may call helpers that only the script that includes it defines, and is checked with that script.
            if (error.Id != ScriptErrors.Meaningless || !files.IsIncludedByAnother(file))
            {
                Report(context, files, error);
            }
        }
        catch (ScriptException error)
        {
            // A part reports its own syntax errors.
            if (error.Id != ScriptErrors.Syntax)
            {
                Report(context, files, error);
            }
        }
    }

    private void Report(AdditionalFileAnalysisContext context, ProjectScripts files, ScriptException error)
    {
        var start = new LinePosition(error.Line - 1, error.Column - 1);
        int length = error.Offset < files.LengthOf(error.Path) ? 1 : 0;
        var place = Location.Create(
            error.Path,
            new TextSpan(error.Offset, length),
            new LinePositionSpan(start, new LinePosition(start.Line, start.Character + length)));
        context.ReportDiagnostic(
            Diagnostic.Create(SupportedDiagnostics.Single(descriptor => descriptor.Id == error.Id), place, error.Reason));
    }
}
