using JoinGen.Compiler.Tests.Support;
using Microsoft.CodeAnalysis;

namespace JoinGen.Compiler.Tests.Open;

/// <summary>Best match holds between rules that no one compilation sees together.</summary>
public sealed class SecondAssemblyTests
{
    private const string Library = """
        public interface IMoves;
        public interface IRolls : IMoves;
        public interface ISpins : IRolls;
        public interface IFlies;
        public class Shape;
        public class Round : Shape;
        public class Circle : Round;
        public class Cart : IRolls;
        public class Top : ISpins;
        public class Plane : IRolls, IFlies;

        public sealed partial class Basics(JoinChannel<(object, int), string> name)
        {
            [When("name(_, _)")] private string Anything() => "anything";
            [When("name(Shape, _)")] private string OnShape() => "shape";
            [When("name(IRolls, _)")] private string Rolls() => "rolls";
            [When("name(IRolls, > 5)")] private string RollsFar() => "rolls far";
            [When("name(ISpins, > 9)")] private string SpinsFar() => "spins far";
        }
        """;

    private const string Extension = """
        public sealed partial class Extras(JoinChannel<(object, int), string> name)
        {
            [When("name(_, 1)")] private string One() => "one";
            [When("name(Round, _)")] private string OnRound() => "round";
            [When("name(ISpins, _)")] private string Spins() => "spins";
            [When("name(IFlies, _)")] private string Flies() => "flies";
            [When("name(IMoves, > 5)")] private string MovesFar() => "moves far";
        }

        // With a rule of two atoms, calls go through the lock and the agenda.
        public sealed partial class Joiner(JoinChannel<(object, int), string> name)
        {
            [Join] public partial void Never();
            [When("name(_, _) & Never()")] private string Joined() => "joined";
        }

        public static class Demo
        {
            public static async Task<string> Run() => $"{await Ask(true, false)}\n{await Ask(true, true)}\n{await Ask(false, false)}\n{await Ask(false, true)}";

            private static async Task<string> Ask(bool basicsFirst, bool joins)
            {
                var name = new JoinChannel<(object, int), string>();
                object[] rules = basicsFirst ? [new Basics(name), new Extras(name)] : [new Extras(name), new Basics(name)];
                using IDisposable first = Joins.Attach(rules[0]), second = Joins.Attach(rules[1]);
                using IDisposable? third = joins ? Joins.Attach(new Joiner(name)) : null;
                List<string> names = [];
                foreach ((object, int) call in new (object, int)[] { ("", 0), (new Shape(), 1), (new Shape(), 0), (new Circle(), 0), (new Cart(), 0), (new Top(), 0), (new Top(), 6), (new Plane(), 0) })
                {
                    names.Add(await name.CallAsync(call));
                }

                return string.Join(", ", names);
            }
        }
        """;

    [Fact]
    public async Task The_better_rule_wins_and_the_order_of_attachment_breaks_ties()
    {
        const string Clear = "anything, one, shape, round, rolls, spins, rolls far";
        byte[] image = new UserProject(UserProject.Compile(Library).WithAssemblyName("Library")).Emit();

        string names = await new UserProject(UserProject.Compile(Extension).AddReferences(MetadataReference.CreateFromImage(image))).RunAsync(image);

        Assert.Equal([$"{Clear}, rolls", $"{Clear}, rolls", $"{Clear}, flies", $"{Clear}, flies"], names.Split('\n'));
    }
}
