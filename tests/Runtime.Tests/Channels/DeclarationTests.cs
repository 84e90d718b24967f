using System.Reflection;

namespace JoinGen.Runtime.Tests.Channels;

public sealed partial class DeclarationTests
{
    private interface IGreeter
    {
        string Greet(string name, string greeting = "Hello");
    }

    [Fact]
    public void A_channel_may_implement_an_interface_member()
    {
        IGreeter[] greeters = [new Greeter()];
        Assert.Equal("Hi, Ada", greeters[0].Greet("Ada", "Hi"));
    }

    [Fact]
    public void An_optional_argument_is_part_of_the_message() => Assert.Equal("Hello, Ada", new Greeter().Greet("Ada"));

    [Fact]
    public void Overloads_are_separate_channels()
    {
        var greeter = new Greeter();
        Assert.Equal("Anyone there?", greeter.Greet());
        Assert.Equal("Hey, Ada", greeter.Greet("Ada", "Hey"));
    }

    [Fact]
    public void A_channel_may_have_any_accessibility() => Assert.Equal(15, new Derived().Total());

    [Fact]
    public void A_class_may_be_generic_and_nested_in_a_generic_class()
    {
        var pairs = new Outer<string>.Pairs<int>();
        pairs.Left("one");
        Assert.Equal(("one", 1), pairs.Right(1));
    }

    [Fact]
    public void Objects_of_one_class_share_no_message()
    {
        Buffer<int> first = new(), second = new();
        first.Put(1);
        second.Put(2);
        Assert.Equal(2, second.Take());
        Assert.Equal(["Put(1)"], first.Pending());
    }

    [Fact]
    public void The_generator_adds_nothing_to_the_public_surface()
    {
        MemberInfo[] members = typeof(Buffer<int>).GetMembers(BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly);
        Assert.Equal([".ctor", "Put", "Take", "TakeAsync"], members.Select(member => member.Name).Order(StringComparer.Ordinal));
    }

    private sealed partial class Greeter : IGreeter
    {
        [Join] public partial string Greet();
        [Join] public partial string Greet(string name, string greeting = "Hello");

        [When("Greet()")]
        private string Nobody() => "Anyone there?";

        [When("Greet(name, greeting)")]
        private string Somebody(string name, string greeting) => $"{greeting}, {name}";
    }

    internal partial class Hidden
    {
        public int Total()
        {
            A(1);
            B(2);
            C(4);
            return Sum(8);
        }

        [Join] internal partial void A(int a);
        [Join] protected partial void B(int b);
        [Join] private protected partial void C(int c);
        [Join] private partial int Sum(int d);

        [When(nameof(A), nameof(B), nameof(C), nameof(Sum))]
        private int Add(int a, int b, int c, int d) => a + b + c + d;
    }

    internal sealed class Derived : Hidden;

    private static partial class Outer<TLeft>
    {
        public sealed partial class Pairs<TRight>
        {
            [Join] public partial void Left(TLeft left);
            [Join] public partial (TLeft, TRight) Right(TRight right);

            [When("Left(left) & Right(right)")]
            private (TLeft, TRight) Pair(TLeft left, TRight right) => (left, right);
        }
    }
}
