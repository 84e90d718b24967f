using System.Globalization;
using CsCheck;
using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Xunit.Abstractions;

namespace JoinGen.Compiler.Tests.Reference;

/// <summary>What JG2001 to JG2003 say of random classes is true in the reference model.</summary>
/// <remarks>To search further, set <c>JOINGEN_REFERENCE_ROUNDS</c>: each round has its own fixed seed.</remarks>
public sealed class ClaimTests(ITestOutputHelper output)
{
    private const int ClassesPerShape = 5;
    private const int ClassesWithRivals = 110;
    private const int ScriptsPerClass = 12;
    private const int ValuesPerCall = 8;
    private const int EnoughOfEach = 10;
    private const int FirstTestRow = 3;
    private const int DeclarationRow = 9;

    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("JOINGEN_REFERENCE_ROUNDS") ?? "1", CultureInfo.InvariantCulture);
    private static readonly string[] Ids = ["JG2001", "JG2002", "JG2003"];
    private static readonly ClassShape[] Shapes = Enum.GetValues<ClassShape>();

    [Fact]
    public async Task Unreachable_rules_never_fire_and_shown_calls_do_what_is_said()
    {
        var coverage = new Coverage();
        List<string> refuted = [];
        for (int round = 0; round < Rounds; round++)
        {
            var dice = new Dice(new PCG(1, 0x9E3779B97F4A7C15 * (ulong)(round + 1)));
            JoinClass[] classes = NewClasses(dice);
            ILookup<string, Diagnostic> claims = await ClaimsAsync(classes);
            foreach (JoinClass type in classes)
            {
                var transcripts = new Lazy<string[]>(() => dice.Several(ScriptsPerClass, ScriptsPerClass, _ => Transcript.Of(new ModelObject(type, new Coverage()), dice.Script(type))));
                foreach (Diagnostic claim in claims[type.Name])
                {
                    coverage.Add(claim.Id);
                    string? evidence = claim.Id == "JG2001"
                        ? Array.Find(transcripts.Value, transcript => transcript.Contains($"ran {MethodAt(claim.Location)}(", StringComparison.Ordinal))
                        : Counterexample(claim, type, dice);
                    if (evidence is not null)
                    {
                        refuted.Add($"{claim}\n{CSharpText.Of(type)}\n--- But in round {round}:\n{evidence}");
                    }
                }
            }
        }

        output.WriteLine(coverage.ToString());
        Assert.True(refuted.Count == 0, $"{refuted.Count} claims are false.\n\n{string.Join("\n\n", refuted.OrderBy(text => text.Length).Take(3))}");
        Assert.All(Ids, id => Assert.True(coverage[id] >= EnoughOfEach, $"Too few claims were checked: {coverage}"));
    }

    /// <summary>Rules seldom tie by chance, so further classes are drawn until enough have two that might.</summary>
    private static JoinClass[] NewClasses(Dice dice)
    {
        IEnumerable<JoinClass> From(int first) => Enumerable.InfiniteSequence(first, 1).Select(i => NewClass(dice, Shapes[i % Shapes.Length], i));

        int count = Shapes.Length * ClassesPerShape;
        return [.. From(0).Take(count), .. From(count).Where(HasRivals).Take(ClassesWithRivals)];
    }

    private static bool HasRivals(JoinClass type) => type.Rules
        .Where(rule => rule.Guard is null && rule.Atoms.All(atom => atom is { Size: null, Kind: not AtomKind.Absence }))
        .Select(rule => (new Rank(rule).Rows, Channels: rule.Atoms.Select(atom => atom.Channel.Name).Order(StringComparer.Ordinal)))
        .Where(rule => rule.Rows[FirstTestRow..].Sum() > 1)
        .CountBy(rule => $"{string.Join(' ', rule.Rows)} {string.Join(' ', rule.Channels)}")
        .Any(rivals => rivals.Value > 1);

    /// <summary>Every rule logs, so that each firing shows in a transcript.</summary>
    private static JoinClass NewClass(Dice dice, ClassShape shape, int number)
    {
        JoinClass type = RandomClass.Create(dice, $"{shape}{number:D3}", shape, dice.Pick(RunMode.Inline, RunMode.Scheduler));
        return type with { Rules = [.. type.Rules.Select(rule => rule with { Logs = true })] };
    }

    private static async Task<ILookup<string, Diagnostic>> ClaimsAsync(JoinClass[] classes)
    {
        Diagnostic[] diagnostics =
        [
            .. await CompiledClasses.Source(classes)
                .WithAnalyzers([.. UserProject.Analyzers.Where(analyzer => analyzer.SupportedDiagnostics.Any(descriptor => Ids.Contains(descriptor.Id)))])
                .GetAnalyzerDiagnosticsAsync(),
        ];
        Assert.DoesNotContain(diagnostics, diagnostic => !diagnostic.Id.StartsWith("JG2", StringComparison.Ordinal));
        return diagnostics.Where(diagnostic => Ids.Contains(diagnostic.Id))
            .OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start)
            .ToLookup(diagnostic => Path.GetFileNameWithoutExtension(diagnostic.Location.SourceTree!.FilePath));
    }

    private static string MethodAt(Location location) =>
        location.SourceTree!.GetRoot().FindNode(location.SourceSpan).FirstAncestorOrSelf<MethodDeclarationSyntax>()!.Identifier.Text;

    private static string? Counterexample(Diagnostic claim, JoinClass type, Dice dice)
    {
        Message[]? messages = dice.Several(ValuesPerCall, ValuesPerCall, _ => ShownCall.Messages(claim.Properties["Call"]!, type, dice)).FirstOrDefault(call => claim.Id == "JG2002"
            ? !IsTie(type, call, MethodAt(claim.Location), MethodAt(claim.AdditionalLocations.Single()))
            : type.Rules.Any(rule => rule.Atoms.Any(atom => new Fit(rule).With(atom, call.Single()) is not null)));
        return messages is null ? null : string.Join(" & ", messages.Select(message => $"{message.Channel.Name}({string.Join(", ", message.Arguments.Select(value => value ?? "null"))})"));
    }

    /// <summary>Whether, in some order of arrival, both rules fit all the messages and only their declaration tells them apart.</summary>
    private static bool IsTie(JoinClass type, Message[] call, string rule, string rival) => Orders(call).Any(order =>
    {
        ILookup<string, Match> matches = new BestMatch(type.Rules).Among([.. order.Select((message, i) => message with { Arrival = i })], TimeSpan.FromHours(1))
            .Where(match => match.Messages.Count() == call.Length)
            .ToLookup(match => match.Rule.Name);
        return matches[rule].Any(match => matches[rival].Any(other => match.Against(other).Row == DeclarationRow));
    });

    private static IEnumerable<Message[]> Orders(Message[] messages) => messages.Length == 0 ? [[]]
        : messages.SelectMany((first, i) => Orders([.. messages[..i], .. messages[(i + 1)..]]).Select(Message[] (rest) => [first, .. rest]));
}
