using System.Text.RegularExpressions;
using JoinGen.Coordination.Reading;

namespace JoinGen.Coordination.ToolBus.Syntax;

/// <summary>Reads a ToolBus script. Its data are terms without operators; its process expressions have a grammar of their own.</summary>
internal sealed class BusReader
{
    public static readonly Dialect Dialect = new() { HasHyphenatedNames = true };

    private readonly TermReader reader;
    private readonly BusSyntax syntax;
    private List<CallExpression> calls = [];
    private int nesting;

    private BusReader(Script script)
    {
        reader = new TermReader(script, Dialect);
        syntax = new BusSyntax(script, [], [], []);
    }

    /// <exception cref="ScriptException">The script has a syntax error, or defines a name twice.</exception>
    public static BusSyntax Read(Script script) => new BusReader(script).ReadScript();

    private BusSyntax ReadScript()
    {
        while (!Accept("toolbus"))
        {
            if (reader.Current is { Kind: TokenKind.Name, Text: "process" })
            {
                throw Error(
                    reader.Current,
                    "'process ... is' belongs to the later ToolBus, and this is the language of the first paper. "
                    + "Write 'define Name = ...'. See \"The later dialect\" in docs/toolbus.md");
            }

            Action read = Accept("define") ? ReadDefinition
                : Accept("tool") ? ReadTool
                : throw reader.Expected("an operator, 'define', 'tool' or 'toolbus'");
            read();
        }

        calls = syntax.Configuration;
        Expect("(");
        ReadSeveral(",", () => ReadCall(creates: true));
        Expect(")");
        return reader.IsAtEnd ? syntax : throw reader.Expected("the end after the configuration");
    }

    private void ReadDefinition()
    {
        Token name = Take(TokenKind.Variable, "the name of a process, which starts with a capital letter");
        Term[] formals = ReadArguments();
        HashSet<Term> seen = [];
        if (formals.FirstOrDefault(formal => formal.Kind != TermKind.Variable || !seen.Add(formal)) is { } wrong)
        {
            throw reader.Error(wrong, "Each parameter must be a different variable");
        }

        Expect("=");
        calls = [];
        syntax.Definitions[name.Text] = syntax.Definitions.ContainsKey(name.Text)
            ? throw Error(name, $"{name.Text} is defined twice")
            : new Definition(name.Text, formals, ReadChoice(), calls);
    }

    private void ReadTool()
    {
        Token name = Take(TokenKind.Name, "the name of a tool");
        ToolDefinition tool = syntax.Tools.Exists(other => other.Name == name.Text)
            ? throw Error(name, $"The tool {name.Text} is defined twice")
            : new(name.Text, "", []);
        for (Expect("{"); !Accept("}");)
        {
            bool isHost = Accept("host") || (Accept("command") ? false : throw reader.Expected("'command', 'host' or '}'"));
            Expect("=");
            Token value = Take(TokenKind.Text, "a string in double quotes");
            tool = isHost ? tool with { Host = value.Text } : tool with { Command = Split(value) };
        }

        syntax.Tools.Add(tool);
    }

    /// <summary>Spaces separate the words, and quotes keep spaces in one. Nothing else is special, since no shell sees it.</summary>
    private string[] Split(Token command)
    {
        const string Quoted = "'([^']*)'|\"([^\"]*)\"";
        string[] words = [.. Regex.Matches(command.Text, $"(?:{Quoted}|[^\\s'\"])+")
            .Cast<Match>()
            .Select(word => Regex.Replace(word.Value, Quoted, "$1$2"))];
        return Regex.Replace(command.Text, Quoted, "").IndexOfAny(['\'', '"']) >= 0
            ? throw Error(command, "A quote in this command is not closed")
            : words is [] or ["", ..] ? throw Error(command, "This command names no program")
            : words;
    }

    private ChoiceExpression ReadChoice() =>
        new(ReadSeveral<Expression>("+", () => new SequenceExpression(ReadSeveral(".", ReadIteration))));

    private Expression ReadIteration() => ReadSeveral("*", ReadPrimary).Aggregate((body, exit) => new IterationExpression(body, exit));

    private Expression ReadPrimary()
    {
        Token first = reader.Current;
        if (Accept("("))
        {
            Expression inner = ++nesting <= TermReader.MaxNesting
                ? ReadChoice()
                : throw Error(first, $"Brackets may nest {TermReader.MaxNesting} deep", ScriptErrors.TooLarge);
            nesting--;
            return Accept(")") ? inner : throw reader.Expected("'.', '+', '*' or ')'");
        }

        return Accept("delta") ? new ChoiceExpression([])
            : Accept("create") ? ReadCreation()
            : first.Kind == TokenKind.Variable ? ReadCall(creates: false)
            : ReadAtom();
    }

    private AtomExpression ReadAtom()
    {
        Token name = reader.Current;
        ActKind kind = (name.Kind == TokenKind.Name ? Act.KindOf(name.Text) : null)
            ?? throw reader.Expected("an atom such as snd-msg or rec-event, the name of a process, or delta");
        reader.Advance();
        Term[] arguments = ReadArguments();
        bool takesOne = kind is ActKind.Subscribe or ActKind.Unsubscribe;
        return arguments.Length == 0 || (takesOne && arguments.Length > 1)
            ? throw Error(name, $"{name.Text} takes one argument{(takesOne ? "" : " or more")}")
            : new AtomExpression(kind, arguments, name.Start);
    }

    private CallExpression ReadCreation()
    {
        if (!Accept("("))
        {
            return ReadCall(creates: true);
        }

        CallExpression call = ReadCall(creates: true, readsRest: true);
        Expect(")");
        return call;
    }

    private CallExpression ReadCall(bool creates, bool readsRest = false)
    {
        Token name = Take(TokenKind.Variable, "the name of a process, which starts with a capital letter");
        calls.Add(new CallExpression(name.Text, readsRest && Accept(",") ? ReadTerms() : ReadArguments(), creates, name.Start));
        return calls[calls.Count - 1];
    }

    private Term[] ReadArguments()
    {
        if (!Accept("(") || Accept(")"))
        {
            return [];
        }

        Term[] arguments = ReadTerms();
        return Accept(")") ? arguments : throw reader.Expected("',' or ')'");
    }

    private Term[] ReadTerms() => [.. ReadSeveral(",", () => reader.Read(isArgument: true))];

    private List<T> ReadSeveral<T>(string separator, Func<T> read)
    {
        List<T> items = [read()];
        while (Accept(separator))
        {
            items.Add(read());
        }

        return items;
    }

    private bool Accept(string text) =>
        reader.Current is { Kind: not (TokenKind.Text or TokenKind.QuotedName) } token
            && token.Text == text
            && reader.Advance() is not null;

    private void Expect(string text)
    {
        if (!Accept(text))
        {
            throw reader.Expected($"'{text}'");
        }
    }

    private Token Take(TokenKind kind, string what) => reader.Current.Kind == kind ? reader.Advance() : throw reader.Expected(what);

    private ScriptException Error(Token token, string message, string id = ScriptErrors.Meaningless) =>
        reader.Script.Error(token.Start, id, message);
}
