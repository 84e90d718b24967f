using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace JoinGen.Compiler.Tests.Docs;

/// <summary>One <c>csharp</c> block of a Markdown page. <see cref="ManualTests"/> gives the convention.</summary>
/// <param name="Line">The line of the opening fence.</param>
/// <param name="Code">What the reader sees.</param>
/// <param name="Context">The hidden code that it needs.</param>
/// <param name="Reports">The ids that it must report, in ordinal order.</param>
/// <param name="Throws">The exception that it must end with, as xunit prints it, or empty.</param>
internal sealed partial record Example(int Line, string Code, string Context, string[] Reports, string Throws)
{
    public bool IsRun => Prints is not [] || Throws is not "";

    public string[] Prints => [.. PrintsComment.Matches(Code).Select(match => match.Groups[1].Value)];

    [GeneratedRegex(
        """
        (?: <!--\s* (?: given \s (?<context> (?:(?!-->).)* ) | reports (?: [\s,]+ (?<id> \w+ ) )+ \s* ) -->\s* )*
        (?<fence> ``` ) (?: csharp | cs | c\# ) [ ]* \n (?<code> .*? ) ^[ ]* ```
        (?: \s* <!--\s* throws \s*--> \s* ```text \n (?<throws> .*? ) \n ``` )?
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline | RegexOptions.Multiline)]
    private static partial Regex Block { get; }

    [GeneratedRegex("// prints (.*)")]
    private static partial Regex PrintsComment { get; }

    public static Example[] In(string markdown) =>
    [
        .. Block.Matches(markdown).Select(match => new Example(
            markdown.AsSpan(0, match.Groups["fence"].Index).Count('\n') + 1,
            match.Groups["code"].Value,
            string.Join('\n', match.Groups["context"].Captures),
            [.. match.Groups["id"].Captures.Select(id => id.Value).Order(StringComparer.Ordinal)],
            match.Groups["throws"].Value)),
    ];

    /// <summary>The files to compile: this block, its context, and the types that the page has declared so far.</summary>
    public IEnumerable<CompilationUnitSyntax> Files(IEnumerable<Example> page)
    {
        HashSet<string> declared = [];
        foreach (Example example in page.Where(other => other.Line == Line || (other.Line < Line && other.Reports is [])).Reverse())
        {
            CompilationUnitSyntax[] files = [SyntaxFactory.ParseCompilationUnit(example.Code), SyntaxFactory.ParseCompilationUnit(example.Context)];
            foreach (CompilationUnitSyntax file in files)
            {
                yield return example.Line == Line ? file : file.WithMembers([.. file.Members.Where(StillStands)]);
            }

            declared.UnionWith(files.SelectMany(file => file.Members).OfType<BaseTypeDeclarationSyntax>().Select(type => type.Identifier.Text));
        }

        bool StillStands(MemberDeclarationSyntax member) =>
            member is BaseTypeDeclarationSyntax type ? !declared.Contains(type.Identifier.Text) : !member.IsKind(SyntaxKind.GlobalStatement);
    }
}
