using System.Text;
using JoinGen.Cli;

using var output = new StreamWriter(Console.OpenStandardOutput(), new UTF8Encoding(encoderShouldEmitUTF8Identifier: false));
var terminal = new Terminal(Console.OpenStandardInput(), output, Console.Error)
{
    HasKeyboard = !Console.IsInputRedirected,
    HasScreen = !Console.IsErrorRedirected,
};
return (int)new Tool(terminal).Run(args);
