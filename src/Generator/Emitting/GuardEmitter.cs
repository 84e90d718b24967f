using JoinGen.Generator.Planning;
using JoinGen.Model.Binding;
using JoinGen.Model.Rules;

namespace JoinGen.Generator.Emitting;

/// <summary>
/// Writes guards and the keys of orders as methods of the user's class, under their file's usings and mapped back into their strings.
/// </summary>
internal sealed class GuardEmitter(ClassPlan plan, CodeWriter code) : Emitter(plan, code)
{
    public void Write(FileScope file, IEnumerable<RulePlan> rules)
    {
        List<CodeWriter.Scope> scopes = [];
        foreach (NamespaceScope space in file.Namespaces)
        {
            if (space.Name is not null)
            {
                scopes.Add(Code.Block($"namespace {space.Name}"));
            }

            foreach (string directive in space.Usings)
            {
                Code.Line(directive);
            }

            Code.BlankLine();
        }

        ClassEmitter.InClass(Code, Plan.Model.Shell, "", () =>
        {
            foreach (RulePlan rule in rules)
            {
                WriteExpressions(rule);
            }
        });
        scopes.ForEach(scope => scope.Dispose());
    }

    private void WriteExpressions(RulePlan rule)
    {
        if (rule.Model.Guard is { } guard)
        {
            WriteMethod(rule, $"The guard of {rule.Model.Name}.", $"bool {rule.GuardMethod}", guard);
        }

        foreach (KeyValuePair<Conjunct, string> part in rule.PartMethods)
        {
            WriteMethod(rule, "A part of that guard, which is tried early.", $"bool {part.Value}", part.Key.Alone!.Code);
        }

        for (int i = 0; i < rule.Model.Order.Count; i++)
        {
            OrderKey key = rule.Model.Order[i];
            WriteMethod(rule, $"A key that {rule.Model.Name} orders by.", $"{key.Type.Code} {rule.OrderMethods[i]}", key.Expression);
        }
    }

    private void WriteMethod(RulePlan rule, string comment, string typeAndName, Guard guard)
    {
        Code.BlankLine();
        Code.Comment(comment);
        Code.Line(ClassEmitter.Hidden);
        string parameters = Calls.List(guard.Variables.Select(variable => $"{variable.Type.Code} {Symbols.Escape(variable.Name)}"));
        Code.Line($"private {(rule.IsStatic ? "static " : "")}{typeAndName}({parameters}) =>");

        // A directive has no escapes, so some paths cannot be written in one.
        string path = guard.Scope.Path;
        bool canMap = path.Length > 0 && !path.Any(letter => letter is '"' or '\u2028' or '\u2029' || char.IsControl(letter));
        foreach (GuardPiece piece in guard.Pieces)
        {
            if (canMap)
            {
                Code.Unindented($"#line ({piece.Line + 1}, {piece.Column + 1}) - ({piece.Line + 1}, "
                    + $"{piece.Column + 1 + piece.Code.Length}) \"{path}\"");
            }

            Code.Unindented(piece.Code);
        }

        Code.Unindented("#line default");
        Code.Line(";");
    }
}
